//! Chooses vector instructions at run time, so that a plain `cargo build --release` is fast and runs anywhere.

use std::sync::LazyLock;

/// An instruction set. Every one gives the same bytes, since the compiler neither fuses nor reorders arithmetic.
#[derive(Clone, Copy, Debug)]
pub struct Cpu(pulp::Arch);

impl Cpu {
    /// The best that this processor has, unless the environment variable `NATAL_PORTABLE` is set.
    pub fn detect() -> Self {
        static PORTABLE: LazyLock<bool> = LazyLock::new(|| std::env::var_os("NATAL_PORTABLE").is_some());
        Self(if *PORTABLE { pulp::Arch::Scalar } else { pulp::Arch::new() })
    }

    /// Runs `work` compiled for this instruction set. Only code that is inlined into it gains, so mark the closure
    /// `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
        struct Work<F>(F);
        impl<R, F: FnOnce() -> R> pulp::WithSimd for Work<F> {
            type Output = R;
            #[inline(always)]
            fn with_simd<S: pulp::Simd>(self, _: S) -> R {
                (self.0)()
            }
        }
        self.0.dispatch(Work(work))
    }
}
