use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize};

use super::Sex;
use super::Sexes;
use crate::input::{Amount, BySex, OneOrMany, PerSex, Probability, TableOr};

/// A genotype pattern such as `"Dr|*"`, or a list of them, which matches what any member matches.
pub type Patterns = OneOrMany<String>;

/// A genotype pattern, or an expression in which each allele stands for its number of copies, such as
/// `"Toxin and not (A or B)"`. A list holds where any member holds.
pub type Condition = OneOrMany<String>;

/// `[[chromosome]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Chromosome {
    /// Its name.
    pub name: String,
    /// How it is inherited.
    #[serde(default)]
    pub kind: ChromosomeKind,
    /// Its loci, in order.
    pub loci: Vec<Locus>,
    /// A rate for each pair of neighbouring loci; each rate, or the whole list, may be `{ female, male }`.
    pub recombination: Option<Recombination>,
}

/// Rates between neighbouring loci.
pub type Recombination = TableOr<PerSex<OneOrMany<Probability>>, OneOrMany<BySex<Probability>>>;

/// How a chromosome is inherited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub enum ChromosomeKind {
    /// One copy from each parent.
    #[default]
    #[serde(rename = "autosome")]
    Autosome,
    /// Females have two.
    X,
    /// Males have one, beside an X.
    Y,
    /// Males have two.
    Z,
    /// Females have one, beside a Z.
    W,
    /// One copy, from the mother: mitochondria, or an infection such as Wolbachia.
    #[serde(rename = "cytoplasm")]
    Cytoplasm,
}

/// A place on a chromosome.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Locus {
    /// Its name.
    pub name: String,
    /// The alleles that can stand there, the wild type first. Their names are unique in the species.
    pub alleles: Vec<String>,
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident($keys:ty),)*) => {
        /// `[[inheritance]]`
        #[derive(Clone, Debug, Serialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(tag = "kind", rename_all = "snake_case")]
        pub enum Inheritance {
            $($(#[$doc])* $kind($keys),)*
        }

        // serde's own reading of a tag loses the place of a mistake, so natal's decoder reads `kind` instead.
        #[derive(Deserialize)]
        #[serde(remote = "Inheritance", rename_all = "snake_case")]
        enum ByKind {
            $($kind($keys),)*
        }
    };
}

kinds! {
    /// A drive that copies itself over its target.
    Homing(Homing),
    /// A drive that disrupts its target.
    ToxinAntidote(ToxinAntidote),
    /// One allele turns into another in anyone's germline.
    Mutation(Mutation),
    /// One allele turns into others in some parents' gametes.
    GermlineConversion(GermlineConversion),
    /// One allele turns into others in some zygotes.
    EmbryoConversion(EmbryoConversion),
    /// Some gametes are destroyed.
    GameteRemoval(GameteRemoval),
    /// Some zygotes die.
    ZygoteDeath(ZygoteDeath),
    /// Some zygotes develop as the other sex.
    SexConversion(SexConversion),
}

impl Inheritance {
    /// Whether it turns one allele into another.
    pub(crate) fn changes_alleles(&self) -> bool {
        !matches!(self, Self::GameteRemoval(_) | Self::ZygoteDeath(_) | Self::SexConversion(_))
    }

    /// The conditions whose copies it counts, if it acts for each copy.
    pub(crate) fn counted_conditions(&self) -> Option<Vec<&Condition>> {
        let (per_copy, conditions) = match self {
            Self::Homing(_) | Self::ToxinAntidote(_) | Self::Mutation(_) => return None,
            Self::GermlineConversion(GermlineConversion { per_copy, parent, .. })
            | Self::GameteRemoval(GameteRemoval { per_copy, parent, .. }) => (per_copy, vec![parent]),
            Self::EmbryoConversion(EmbryoConversion { per_copy, mother, father, zygote, .. })
            | Self::ZygoteDeath(ZygoteDeath { per_copy, mother, father, zygote, .. })
            | Self::SexConversion(SexConversion { per_copy, mother, father, zygote, .. }) => {
                (per_copy, vec![mother, father, zygote])
            }
        };
        per_copy.then(|| conditions.into_iter().flatten().collect())
    }
}

impl<'de> Deserialize<'de> for Inheritance {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ByKind::deserialize(deserializer)
    }
}

/// `kind = "homing"`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Homing {
    /// The allele that is copied.
    pub drive: String,
    /// The allele that it replaces, at the same locus.
    pub target: String,
    /// An allele that a carrier needs as well as the drive.
    pub cas9: Option<String>,
    /// The chance that a carrier's `target` gamete becomes `drive`.
    pub conversion: BySex<Probability>,
    /// The chance that it becomes resistant, failing that.
    pub germline_resistance: Option<BySex<Probability>>,
    /// The chance that each `target` of a carrier's zygote becomes resistant. One number is the mother's alone.
    pub embryo_resistance: Option<BySex<Probability>>,
    /// The resistant allele that has lost its function.
    pub resistant: Option<String>,
    /// The resistant allele that still works.
    pub functional: Option<String>,
    /// The share of new resistant alleles that is `functional`.
    #[serde(default)]
    pub functional_ratio: Probability,
}

/// `kind = "toxin_antidote"`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ToxinAntidote {
    /// The allele that cuts.
    pub drive: String,
    /// The allele that is cut, at any locus.
    pub target: String,
    /// An allele that a carrier needs as well as the drive.
    pub cas9: Option<String>,
    /// What a cut `target` becomes.
    pub disrupted: String,
    /// The chance that a carrier's `target` gamete is cut.
    pub germline_cut: Option<BySex<Probability>>,
    /// The chance that each `target` of a carrier's zygote is cut. One number is the mother's alone.
    pub embryo_cut: Option<BySex<Probability>>,
}

/// `kind = "mutation"`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Mutation {
    /// The allele that changes.
    pub from: String,
    /// What it becomes.
    pub to: String,
    /// The chance for each gamete.
    pub rate: BySex<Probability>,
}

/// One allele, or several with shares that sum to 1, as in `{ Dr = 0.9, R = 0.1 }`.
pub type Products = TableOr<BTreeMap<String, Probability>, String>;

/// `kind = "germline_conversion"`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct GermlineConversion {
    /// In whom it acts. Default: in anyone.
    pub parent: Option<Condition>,
    /// In which gametes it acts: an expression of their alleles. Default: in any.
    pub gamete: Option<String>,
    /// The allele that changes.
    pub from: String,
    /// What it becomes.
    pub to: Products,
    /// The chance for each gamete, by the parent's sex.
    pub rate: BySex<Probability>,
    /// Whether it acts once for each copy that `parent` counts.
    #[serde(default)]
    pub per_copy: bool,
}

/// `kind = "gamete_removal"`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct GameteRemoval {
    /// In whom it acts. Default: in anyone.
    pub parent: Option<Condition>,
    /// Which gametes are at risk: an expression of their alleles.
    pub gamete: String,
    /// The chance that each is destroyed, by the parent's sex.
    pub rate: BySex<Probability>,
    /// Whether the parent has fewer young for it. Otherwise the other gametes make up the loss.
    #[serde(default)]
    pub reduces_fertility: bool,
    /// Whether it acts once for each copy that `parent` counts.
    #[serde(default)]
    pub per_copy: bool,
}

macro_rules! embryo_rule {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $key:ident: $type:ty,)* }) => {
        $(#[$about])*
        #[derive(Clone, Debug, Deserialize, Serialize)]
        #[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            /// What the mother must be. Default: anyone.
            pub mother: Option<Condition>,
            /// What the father must be. Default: anyone.
            pub father: Option<Condition>,
            /// What the zygote must be. Default: any.
            pub zygote: Option<Condition>,
            $($(#[$doc])* pub $key: $type,)*
            /// The chance that it acts, by the zygote's sex.
            pub rate: BySex<Probability>,
            /// Whether it acts once for each copy that the conditions count.
            #[serde(default)]
            pub per_copy: bool,
        }
    };
}

embryo_rule! {
    /// `kind = "embryo_conversion"`
    EmbryoConversion {
        /// The allele that changes; each copy does so on its own.
        from: String,
        /// What it becomes.
        to: Products,
    }
}

embryo_rule! {
    /// `kind = "zygote_death"`
    ZygoteDeath {}
}

embryo_rule! {
    /// `kind = "sex_conversion"`
    SexConversion {
        /// The sex that the zygote develops as.
        to: Sex,
    }
}

/// `[[fitness]]`
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Fitness {
    /// What it multiplies.
    pub affects: Component,
    /// In which sex. Default: both.
    pub sex: Option<Sexes>,
    /// The genotypes that get `value`.
    pub genotype: Option<Patterns>,
    /// A condition on the alleles of those that get `value`, such as `"Toxin and not (A or B)"`.
    pub carrying: Option<Condition>,
    /// The factor for `genotype` or `carrying`.
    pub value: Option<Amount>,
    /// Alleles whose copies are counted together.
    pub alleles: Option<OneOrMany<String>>,
    /// The factor with one copy of `alleles`.
    pub one_copy: Option<Amount>,
    /// The factor with two or more copies of `alleles`.
    pub two_copies: Option<Amount>,
    /// For attractiveness: the females who judge so. Default: all.
    pub chooser: Option<Condition>,
}

/// A component of fitness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Component {
    /// Survival through the last juvenile age, after competition.
    Viability,
    /// Survival of the egg, before competition.
    ZygoteViability,
    /// An adult's survival, at every tick.
    AdultSurvival,
    /// The number of eggs.
    Fecundity,
    /// A male's weight in a female's choice.
    Attractiveness,
}
