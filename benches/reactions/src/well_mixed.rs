//! One cell on one thread, beside rebop.
//!
//! rebop's fast paths do not count firings, so both sides are timed over the same seeded runs of one model, and the
//! ratio is one of total processor times. Each run's time is the best of several.

use natal::reactions::{Network, Simulation};
use natal::{Error, Scenario};
use rebop::gillespie::{Gillespie, Rate};

use crate::{cpu_timed, row};

const REPEATS: usize = 3;

/// A mass-action model. In each reaction, no species is a reactant twice.
struct Problem {
    name: &'static str,
    until: f64,
    /// Enough for the two sides to fire about equally often.
    seeds: u64,
    species: &'static [(&'static str, isize)],
    /// Reactants, products, and the rate's name and value.
    reactions: &'static [(&'static [&'static str], &'static [&'static str], &'static str, f64)],
}

/// The circadian oscillator of Vilar, Kueh, Barkai and Leibler (2002).
const VILAR: Problem = Problem {
    name: "Vilar oscillator",
    until: 200.0,
    seeds: 10,
    species: &[("Da", 1), ("Dr", 1), ("Dpa", 0), ("Dpr", 0), ("Ma", 0), ("Mr", 0), ("A", 0), ("R", 0), ("C", 0)],
    reactions: &[
        (&["Da", "A"], &["Dpa"], "bind_a", 1.0),
        (&["Dr", "A"], &["Dpr"], "bind_r", 1.0),
        (&["Dpa"], &["Da", "A"], "free_a", 50.0),
        (&["Dpr"], &["Dr", "A"], "free_r", 100.0),
        (&["Da"], &["Da", "Ma"], "basal_a", 50.0),
        (&["Dr"], &["Dr", "Mr"], "basal_r", 0.01),
        (&["Dpa"], &["Dpa", "Ma"], "active_a", 500.0),
        (&["Dpr"], &["Dpr", "Mr"], "active_r", 50.0),
        (&["Ma"], &["Ma", "A"], "make_a", 50.0),
        (&["Mr"], &["Mr", "R"], "make_r", 5.0),
        (&["A", "R"], &["C"], "pair", 2.0),
        (&["C"], &["R"], "split", 1.0),
        (&["Ma"], &[], "lose_ma", 10.0),
        (&["Mr"], &[], "lose_mr", 0.5),
        (&["A"], &[], "lose_a", 1.0),
        (&["R"], &[], "lose_r", 0.2),
    ],
};

natal::reactions! {
    struct Vilar {
        species Da, Dr, Dpa, Dpr, Ma, Mr, A, R, C;
        parameters bind_a, bind_r, free_a, free_r, basal_a, basal_r, active_a, active_r;
        parameters make_a, make_r, pair, split, lose_ma, lose_mr, lose_a, lose_r;
        reaction Da + A -> Dpa, rate = bind_a;
        reaction Dr + A -> Dpr, rate = bind_r;
        reaction Dpa -> Da + A, rate = free_a;
        reaction Dpr -> Dr + A, rate = free_r;
        reaction Da -> Da + Ma, rate = basal_a;
        reaction Dr -> Dr + Mr, rate = basal_r;
        reaction Dpa -> Dpa + Ma, rate = active_a;
        reaction Dpr -> Dpr + Mr, rate = active_r;
        reaction Ma -> Ma + A, rate = make_a;
        reaction Mr -> Mr + R, rate = make_r;
        reaction A + R -> C, rate = pair;
        reaction C -> R, rate = split;
        reaction Ma ->, rate = lose_ma;
        reaction Mr ->, rate = lose_mr;
        reaction A ->, rate = lose_a;
        reaction R ->, rate = lose_r;
    }
}

rebop::define_system! {
    bind_a bind_r free_a free_r basal_a basal_r active_a active_r make_a make_r pair split lose_ma lose_mr lose_a lose_r;
    PeerVilar { Da, Dr, Dpa, Dpr, Ma, Mr, A, R, C }
    r0: Da + A => Dpa @ bind_a
    r1: Dr + A => Dpr @ bind_r
    r2: Dpa => Da + A @ free_a
    r3: Dpr => Dr + A @ free_r
    r4: Da => Da + Ma @ basal_a
    r5: Dr => Dr + Mr @ basal_r
    r6: Dpa => Dpa + Ma @ active_a
    r7: Dpr => Dpr + Mr @ active_r
    r8: Ma => Ma + A @ make_a
    r9: Mr => Mr + R @ make_r
    r10: A + R => C @ pair
    r11: C => R @ split
    r12: Ma => @ lose_ma
    r13: Mr => @ lose_mr
    r14: A => @ lose_a
    r15: R => @ lose_r
}

const SIR: Problem = Problem {
    name: "SIR, 10⁶ people",
    until: 2000.0,
    seeds: 2,
    species: &[("S", 999_900), ("I", 100), ("R", 0)],
    reactions: &[(&["S", "I"], &["I", "I"], "infect", 1e-7), (&["I"], &["R"], "recover", 0.01)],
};

natal::reactions! {
    struct Sir {
        species S, I, R;
        parameters infect, recover;
        reaction S + I -> 2 I, rate = infect;
        reaction I -> R, rate = recover;
    }
}

rebop::define_system! {
    infect recover;
    PeerSir { S, I, R }
    r0: S + I => 2 I @ infect
    r1: I => R @ recover
}

pub fn report() -> Result<(), Error> {
    compare::<Vilar>(&VILAR, ["1.2", "1.5"], |k, seed| {
        let mut peer = PeerVilar::with_parameters(
            k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8], k[9], k[10], k[11], k[12], k[13], k[14], k[15],
        );
        (peer.Da, peer.Dr) = (VILAR.species[0].1, VILAR.species[1].1);
        peer.seed(seed);
        peer.advance_until(VILAR.until);
        peer.R
    })?;
    compare::<Sir>(&SIR, ["", ""], |k, seed| {
        let mut peer = PeerSir::with_parameters(k[0], k[1]);
        (peer.S, peer.I) = (SIR.species[0].1, SIR.species[1].1);
        peer.seed(seed);
        peer.advance_until(SIR.until);
        peer.R
    })
}

fn compare<N: Network>(
    problem: &Problem,
    targets: [&str; 2],
    peer_macro: fn(&[f64], u64) -> isize,
) -> Result<(), Error> {
    let rates: Vec<f64> = problem.reactions.iter().map(|reaction| reaction.3).collect();
    let mut ours = [Simulation::compiled::<N>(&problem.file(false)?)?, Simulation::new(&problem.file(true)?)?];
    let (mut seconds, mut firings) = ([0.0; 5], [0; 2]);
    for seed in 0..problem.seeds {
        let mut best = [f64::INFINITY; 5];
        for _ in 0..REPEATS {
            for (simulation, best) in ours.iter_mut().zip(&mut best) {
                simulation.restart(seed)?;
                let (outcome, took) = cpu_timed(|| simulation.advance_to(problem.until));
                *best = outcome.map(|()| best.min(took))?;
            }
            best[2] = best[2].min(cpu_timed(|| peer_macro(std::hint::black_box(&rates), seed)).1);
            for (is_sparse, best) in [false, true].into_iter().zip(&mut best[3..]) {
                let mut peer = problem.peer(is_sparse, seed);
                *best = best.min(cpu_timed(|| peer.advance_until(problem.until)).1);
            }
        }
        seconds.iter_mut().zip(best).for_each(|(sum, best)| *sum += best);
        firings.iter_mut().zip(&ours).for_each(|(sum, simulation)| *sum += simulation.firings());
    }
    let sides = [
        ("`reactions!`", "rebop's macro", seconds[2]),
        ("a file", "rebop's run-time engine (the faster of dense and sparse)", seconds[3].min(seconds[4])),
    ];
    for (side, (ours, peer, peer_seconds)) in sides.into_iter().enumerate() {
        let speed = |seconds: f64| format!("{:.1} M firings/s", firings[side] as f64 / seconds / 1e6);
        let (measure, beside) = (format!("{}, {ours}", problem.name), format!("{peer}: {}", speed(peer_seconds)));
        row(&measure, &speed(seconds[side]), &beside, Some(peer_seconds / seconds[side]), targets[side]);
    }
    Ok(())
}

impl Problem {
    fn file(&self, with_reactions: bool) -> Result<Scenario, Error> {
        let mut file = Scenario::parse("run.seed = 1")?;
        file.set("run.until", self.until)?;
        for (position, (name, initial)) in self.species.iter().enumerate() {
            file.set(&format!("species.{position}.name"), name)?
                .set(&format!("species.{position}.initial"), initial)?;
        }
        for (position, (reactants, products, rate, value)) in self.reactions.iter().enumerate() {
            file.set(&format!("parameters.{rate}"), value)?;
            if with_reactions {
                let equation = format!("{} -> {}", reactants.join(" + "), products.join(" + "));
                file.set(&format!("reaction.{position}.equation"), equation)?;
                file.set(&format!("reaction.{position}.rate"), rate)?;
            }
        }
        Ok(file)
    }

    fn peer(&self, is_sparse: bool, seed: u64) -> Gillespie {
        let initial: Vec<isize> = self.species.iter().map(|species| species.1).collect();
        let mut peer = Gillespie::new_with_seed(initial, is_sparse, seed);
        let numbers = |side: &[&str]| -> Vec<u32> {
            self.species.iter().map(|(name, _)| side.iter().filter(|&term| term == name).count() as u32).collect()
        };
        for (reactants, products, _, rate) in self.reactions {
            let (taken, made) = (numbers(reactants), numbers(products));
            let changes: Vec<isize> =
                made.iter().zip(&taken).map(|(&made, &taken)| made as isize - taken as isize).collect();
            peer.add_reaction(Rate::lma(*rate, taken), changes);
        }
        peer
    }
}
