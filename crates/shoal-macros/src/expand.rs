//! Writes the `Element` implementations and the list of sweeps.

use proc_macro2::TokenStream;
use quote::quote;
use shoal_operators::{Graph, LowOrder, Operators};

use crate::fold::{self, Mirror};
use crate::product::{self, Row};
use crate::validate::Element;

pub(crate) fn kernels(elements: &[Element]) -> TokenStream {
    let implementations = elements.iter().map(implementation);
    let entries = elements.iter().map(|Element { name, operators }| {
        let (kind, n) = (operators.kind(), operators.node_count());
        quote! { Kernel::new::<#name, #n>(#kind) }
    });
    quote! {
        #(#implementations)*
        const KERNELS: &[Kernel] = &[#(#entries),*];
    }
}

fn implementation(Element { name, operators }: &Element) -> TokenStream {
    let n = operators.node_count();
    let Operators {
        dimension,
        degree,
        r,
        s,
        weights,
        face_weights,
        ..
    } = operators;
    let faces = operators.faces.iter().map(|face| quote! { &[#(#face),*] });
    let [sparse, wide] = [Graph::Sparse, Graph::Wide].map(|graph| pairs(operators, graph));
    let symmetric = &operators.symmetric;
    let edges = symmetric
        .edges
        .iter()
        .map(|&[i, j]| pair(operators, symmetric, [i, j]));
    let top_modes = top_modes(operators)
        .into_iter()
        .map(|row| quote! { [#(#row),*] });
    let unresolved = unresolved_modes(operators)
        .into_iter()
        .map(|row| quote! { [#(#row),*] });

    let mirror = Mirror::new(operators);
    let (left, right): (Vec<_>, Vec<_>) = mirror.pairs().into_iter().unzip();
    let unmirrored = (0..n).filter(|i| !left.contains(i) && !right.contains(i));
    let folded = fold::rotated(operators).map(|matrix| mirror.fold(matrix));
    let products = folded
        .iter()
        .flatten()
        .flatten()
        .filter(|&&a| a != 0.0)
        .count();
    let gradient = product::multiply(gradient_rows(&folded));
    let divergence = product::multiply(divergence_rows(&folded));

    quote! {
        struct #name;

        #[allow(clippy::approx_constant)]
        impl Element<#n> for #name {
            const DIMENSION: usize = #dimension;
            const DEGREE: usize = #degree;
            const NODES: [[f64; 2]; #n] = [#([#r, #s]),*];
            const WEIGHTS: [f64; #n] = [#(#weights),*];
            const FACES: &'static [&'static [usize]] = &[#(#faces),*];
            const FACE_WEIGHTS: &'static [f64] = &[#(#face_weights),*];
            const SPARSE: Pairs = #sparse;
            const WIDE: Pairs = #wide;
            const SYMMETRIC: &'static [Pair] = &[#(#edges),*];
            const TOP_MODES: &'static [[f64; #n]] = &[#(#top_modes),*];
            const UNRESOLVED: &'static [[f64; #n]] = &[#(#unresolved),*];
            const MIRRORED: &'static [[usize; 2]] = &[#([#left, #right]),*];
            const UNMIRRORED: &'static [usize] = &[#(#unmirrored),*];
            const PRODUCTS: usize = #products;

            #[inline(always)]
            fn gradient<T: Real>(zero: T, input: &[[Triple<T>; #n]; 1], output: &mut [[Triple<T>; #n]; 2]) {
                let (input, output) = (input.as_flattened(), output.as_flattened_mut());
                #gradient
            }

            #[inline(always)]
            fn divergence<T: Real>(zero: T, input: &[[Triple<T>; #n]; 2], output: &mut [[Triple<T>; #n]; 1]) {
                let (input, output) = (input.as_flattened(), output.as_flattened_mut());
                #divergence
            }
        }
    }
}

/// `Q₊ x`, then `Q₋ x`.
fn gradient_rows(folded: &[fold::Matrix; 2]) -> Vec<Row> {
    let rows = folded.concat().into_iter().enumerate();
    rows.map(|(target, coefficients)| Row {
        target,
        coefficients,
    })
    .collect()
}

/// `-Q₊ᵀ x₊ - Q₋ᵀ x₋`, from `x₊` followed by `x₋`.
fn divergence_rows(folded: &[fold::Matrix; 2]) -> Vec<Row> {
    let row = |target: usize| Row {
        target,
        coefficients: folded.iter().flatten().map(|row| -row[target]).collect(),
    };
    (0..folded[0].len()).map(row).collect()
}

/// Off its diagonal, an operator is its own skew part.
fn pair(operators: &Operators, low_order: &LowOrder, [i, j]: [usize; 2]) -> TokenStream {
    let high = [operators.q_r[i][j], operators.q_s[i][j]];
    let low = [low_order.q_r[i][j], low_order.q_s[i][j]];
    quote! { Pair { i: #i, j: #j, high: [#(#high),*], low: [#(#low),*] } }
}

/// The pairs `i < j` that either operator joins, those of the low-order graph first.
fn pairs(operators: &Operators, graph: Graph) -> TokenStream {
    let low_order = operators.low_order(graph);
    let (mut edges, mut others) = (Vec::new(), Vec::new());
    for i in 0..operators.node_count() {
        for j in i + 1..operators.node_count() {
            if [low_order.q_r[i][j], low_order.q_s[i][j]] != [0.0; 2] {
                edges.push(pair(operators, low_order, [i, j]));
            } else if [operators.q_r[i][j], operators.q_s[i][j]] != [0.0; 2] {
                others.push(pair(operators, low_order, [i, j]));
            }
        }
    }
    let count = edges.len();
    quote! { Pairs { edge_count: #count, all: &[#(#edges,)* #(#others),*] } }
}

/// Rows that give a nodal vector's coefficients on the orthonormal modes of degree exactly `N`.
fn top_modes(operators: &Operators) -> Vec<Vec<f64>> {
    let count = if operators.dimension == 1 {
        1
    } else {
        operators.degree + 1
    };
    let modes = &operators.modes[operators.modes.len() - count..];
    let weighted = |mode: &[f64]| {
        mode.iter()
            .zip(operators.weights)
            .map(|(p, w)| p * w)
            .collect()
    };
    modes.iter().map(|mode| weighted(mode)).collect()
}

/// What completes the orthonormal polynomials to a basis of all nodal vectors, by Gram and Schmidt's
/// method. Each comes from the node whose unit vector the basis so far holds least of.
fn unresolved_modes(operators: &Operators) -> Vec<Vec<f64>> {
    let (n, weights) = (operators.node_count(), operators.weights);
    let dot = |a: &[f64], b: &[f64]| (0..n).map(|i| weights[i] * a[i] * b[i]).sum::<f64>();
    let mut basis: Vec<_> = operators.modes.iter().map(|mode| mode.to_vec()).collect();
    while basis.len() < n {
        let held =
            |&i: &usize| weights[i] * basis.iter().map(|mode| mode[i] * mode[i]).sum::<f64>();
        let node = (0..n).min_by(|a, b| held(a).total_cmp(&held(b)));
        let mut new: Vec<_> = (0..n).map(|i| f64::from(Some(i) == node)).collect();
        // Twice, which removes the first pass's round-off.
        for mode in basis.iter().chain(&basis) {
            let part = dot(mode, &new);
            (0..n).for_each(|i| new[i] -= part * mode[i]);
        }
        let size = dot(&new, &new).sqrt();
        basis.push(new.iter().map(|value| value / size).collect());
    }
    basis.split_off(operators.modes.len())
}
