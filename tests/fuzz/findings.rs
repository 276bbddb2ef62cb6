//! What fuzzing has found, each in its smallest form.
