//! What is known to fall short, and why.
//!
//! A run reports each cause once. It fails if one gets worse, or no longer shows.

use crate::framework::check::KnownIssue;
use crate::{Key, Size};

const STEP_INSIDE: &str = "a 10 m step inside a triangle is a slope that its Legendre or enriched nodes of degree 2 \
                           do not resolve, and a film on them outruns free fall";

const FEW_STEPS: &str = "degree 1 takes so few steps on these strips that the smearing at the dam is still most of its error";

const UNLIKE_MESHES: &str = "the rate is from two irregular meshes that are not nested, which is the likely cause: \
                             nested regular ones give 4.8";

const PAPERS_QUADRATURE: &str = "the paper's quadrature of degree 2N - 1 loses order where the flow runs along the edges, \
                                 with or without the wall: the enriched rule gives 4.9";

const ROCKING_JUMP: &str = "on Legendre nodes of degree 2, this jump is barely strong enough to count as a shock on so \
                            steep a bed, so it is damped only at times, and rocks and sheds waves";

fn is_of(key: &Key, case: &str, degree: usize, quantity: &str) -> bool {
    let subject = key.subject.as_ref();
    key.quantity == quantity && subject.is_some_and(|run| run.case == case && run.degree == degree)
}

pub const KNOWN_ISSUES: &[KnownIssue] = &[
    KnownIssue {
        study: "cliff",
        cause: STEP_INSIDE,
        covers: |key| is_of(key, "cliff-inside-2d", 2, "speed over free fall"),
        size: Size::Full,
        worst: 2.343,
    },
    KnownIssue {
        study: "cliff",
        cause: STEP_INSIDE,
        covers: |key| is_of(key, "cliff-inside-2d", 2, "first step over the shortest"),
        size: Size::Full,
        worst: 95.23,
    },
    KnownIssue {
        study: "ritter",
        cause: FEW_STEPS,
        covers: |key| is_of(key, "ritter-2d", 1, "rate"),
        size: Size::Full,
        worst: 0.6951,
    },
    KnownIssue {
        study: "hydraulic-jump",
        cause: ROCKING_JUMP,
        covers: |key| is_of(key, "bump-jump-settled-2d", 2, "l1_h"),
        size: Size::Full,
        worst: 0.04044,
    },
    KnownIssue {
        study: "viscosity",
        cause: UNLIKE_MESHES,
        covers: |key| is_of(key, "viscous-manufactured", 4, "rate"),
        size: Size::Full,
        worst: 3.921,
    },
    KnownIssue {
        study: "oblique-boundaries",
        cause: PAPERS_QUADRATURE,
        covers: |key| is_of(key, "oblique-wall", 4, "rate"),
        size: Size::Full,
        worst: 4.157,
    },
];
