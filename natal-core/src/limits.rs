//! The sizes past which natal refuses its input. `docs/limits.md` lists them for users.

/// Demes in a space.
pub const DEMES: usize = 100_000_000;
/// Links between pairs of demes.
pub(crate) const LINKS: usize = 50_000_000;
/// Genotypes of a species.
pub(crate) const GENOTYPES: usize = 20_000;
/// Loci of a species.
pub(crate) const LOCI: usize = 200;
/// Kinds of egg times kinds of sperm.
pub(crate) const PAIRINGS: usize = 4_000_000;
/// Outcomes of all those pairings and of all parents' meioses, as estimated from a sample.
pub const OUTCOMES: usize = 40_000_000;
/// Those outcomes times the rules of inheritance.
pub(crate) const RULE_STEPS: usize = 400_000_000;
/// Groups, and also outcomes, of the user's own.
pub(crate) const GROUPS: usize = 1_000;
/// Age classes.
pub const AGES: usize = 2_000;
/// Rows, and columns, of a kernel.
pub(crate) const KERNEL_SIZE: usize = 501;
/// Weights in all the kernels of a bank.
pub(crate) const KERNEL_WEIGHTS: usize = 10_000_000;
/// Bytes in a scenario file.
pub(crate) const FILE_BYTES: u64 = 16 << 20;
/// Bytes in a table or a raster.
pub(crate) const DATA_BYTES: u64 = 1 << 30;
/// Levels of tables and lists in a file or a `--set`.
pub(crate) const DEPTH: usize = 64;
/// Levels of nesting in an expression.
pub(crate) const NESTING: usize = 64;
/// Numbers, names and operators in an expression.
pub(crate) const EXPRESSION_TERMS: usize = 2_000;
/// Any number in a scenario, and any count that need not be whole. Products of three such numbers stay finite.
pub(crate) const NUMBER: f64 = 1e100;
/// A count under stochastic sampling, well inside the range in which an `f64` holds every whole number.
pub(crate) const WHOLE_COUNT: f64 = 1e15;
/// Cells in a lattice.
pub const CELLS: usize = 1 << 26;
/// Species, and also reactions, events and attributes, in a reactions file.
pub(crate) const NETWORK: usize = 5_000;
/// Particles of one species that a reaction takes.
pub(crate) const REACTANTS: u32 = 20;
/// Particles of one species that a reaction makes.
pub(crate) const PRODUCTS: u32 = 1_000_000;
/// Slots in the pool of a tracked species.
pub(crate) const INDIVIDUALS: usize = 2_000_000_000;
/// Steps, and also records, in one replicate of a reactions file.
pub const STEPS: f64 = 1e10;
/// Reactions that one cell may still need to finish a step: days of work.
pub const FIRINGS: f64 = 1e13;
