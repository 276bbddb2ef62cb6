use std::ops::{Deref, DerefMut};

use super::{Report, for_each_marked};
use crate::cpu::Cpu;
use crate::model::{Current, Model};
use crate::program::Agenda;
use crate::sampling::Lottery;
use crate::stages::Brood;

/// One worker's scratch memory, made once and lent to each deme in turn, so that a tick allocates nothing.
#[derive(Debug)]
// Neighbouring workers must not share a cache line.
#[repr(align(128))]
pub struct Workspace {
    pub(super) tools: Tools,
    /// Apart from the tools, so that a deme can read this while it uses those.
    pub(super) current: Current,
}

/// What the stages and hooks of a deme work with.
#[derive(Debug)]
pub struct Tools {
    /// What the demes have to tell.
    pub report: Report,
    /// A bit for each genotype that a hook or a release has brought into a deme that lacked it.
    pub arrivals: Vec<u64>,
    pub(crate) cpu: Cpu,
    /// The genotypes that may be in the current deme, in order. Stages loop over these alone.
    pub(crate) live: Vec<usize>,
    pub(crate) agenda: Agenda,
    pub(crate) lottery: Lottery,
    /// By genotype: the males on offer.
    pub(crate) males: Vec<f64>,
    /// By father: one mother's mated females.
    pub(crate) mated: Vec<f64>,
    /// By father: one mother's layers.
    pub(crate) layers: Vec<f64>,
    /// The fathers of one mother's eggs, with their numbers.
    pub(crate) sires: Vec<(usize, f64)>,
    pub(crate) brood: Brood,
    /// By genotype and sex: young that have been drawn.
    pub(crate) young: Vec<f64>,
}

impl Workspace {
    /// Scratch memory for the demes of `model`.
    pub fn new(model: &Model) -> Self {
        let genotypes = model.dimensions.genotypes;
        let tools = Tools {
            report: Report { tallies: vec![None; model.program.tallies()], ..Report::default() },
            arrivals: vec![0; model.dimensions.presence_words()],
            cpu: Cpu::detect(),
            live: Vec::with_capacity(genotypes),
            agenda: Agenda::new(&model.program),
            lottery: Lottery::with_capacity(2 * genotypes + 1),
            males: vec![0.0; genotypes],
            mated: vec![0.0; genotypes],
            layers: vec![0.0; genotypes],
            sires: vec![(0, 0.0); genotypes],
            brood: Brood::new(&model.crosses, genotypes),
            young: vec![0.0; 2 * genotypes],
        };
        Self { tools, current: Current::default() }
    }
}

impl Deref for Workspace {
    type Target = Tools;

    fn deref(&self) -> &Tools {
        &self.tools
    }
}

impl DerefMut for Workspace {
    fn deref_mut(&mut self) -> &mut Tools {
        &mut self.tools
    }
}

impl Tools {
    #[inline(always)]
    pub(crate) fn list_live(&mut self, presence: &[u64]) {
        self.live.clear();
        for_each_marked(presence, |genotype| self.live.push(genotype));
    }
}
