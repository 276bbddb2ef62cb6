//! Sweeps with compiled hooks, which here also count the runs that are made.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU64};

use natal::ErrorKind;
use natal::prelude::*;
use natal::sweep::{Request, Sweep, Work};
use natal_runtime::job::Program;

use crate::{Lab, RELEASE};

static BEGUN: AtomicU64 = AtomicU64::new(0);
static INTERRUPT: AtomicBool = AtomicBool::new(false);

#[hook(event = "first", when = "tick == 0")]
fn count_runs(_deme: &mut Deme) {
    if BEGUN.fetch_add(1, SeqCst) + 1 == 25 {
        INTERRUPT.store(true, SeqCst);
    }
}

#[hook(event = "late", when = "tick == 2")]
fn cull(deme: &mut Deme, #[select(sex = "female")] females: &Selection, #[param] share: f64) {
    assert!(share != 0.5, "half is not allowed");
    deme.kill(females, share);
}

lifecycle! {
    struct Counted {
        hooks: [count_runs, cull],
    }
}

#[test]
fn hooks_act_a_panic_fails_one_point_and_no_finished_run_is_repeated() {
    let lab = Lab::new(RELEASE);
    let scenario = Scenario::load(lab.path("s.toml")).unwrap();
    let vary = vec!["parameters.share=0,0.5,1".to_owned(), "hook.0.count=0,1".to_owned()];
    let request = Request { scenario, vary, table: None, hypercube: None, replicates: Some(10), seed: None };
    let program = Program::of_lifecycle::<Counted, Standard>();
    let work = &mut Work { program, threads: 2, interrupt: &INTERRUPT, progress: &mut |_| {} };

    let unfit = Request { vary: vec!["hook.0.count=0,1".to_owned()], ..request.clone() };
    let error = Sweep::start(&unfit, Some(&lab.path("out")), false, work).unwrap_err();
    assert!(error.kind() == ErrorKind::Input && error.to_string().contains("share"), "{error}");

    let sweep = Sweep::start(&request, Some(&lab.path("out")), false, work).unwrap();
    assert_eq!(sweep.complete(true, work).unwrap_err().kind(), ErrorKind::Interrupted);
    lab.refuses("resume out", "other compiled hooks");
    INTERRUPT.store(false, SeqCst);
    let summary = Sweep::open(&lab.path("out")).unwrap().complete(true, work).unwrap();
    // Each of the two threads had at most one run under way.
    assert!((60..=62).contains(&BEGUN.load(SeqCst)), "{BEGUN:?}");
    assert!(summary.failed == 2 && summary.failures[0].contains("half is not allowed"), "{summary:?}");
    assert_eq!(lab.column("out/points.csv", "p_elimination"), ["0", "0", "", "", "1", "1"]);

    Sweep::start(&request, Some(&lab.path("whole")), false, work).unwrap().complete(true, work).unwrap();
    lab.assert_same("whole", "out");
}
