//! Eddy viscosity, as a pass of its own beside the generated kernels.
//!
//! Before a stage, each element writes its velocity and stress on its faces, and ranks exchange those.
//! After the kernel, each element reads its neighbours' and adds the term to its new nodes.
//!
//! The discretisation is the symmetric interior penalty method (Arnold 1982).

mod batch;

use rayon::prelude::*;
use shoal_kernels::{Across, ElementJob, Geometry, Lanes, MAX_SWEEP, Record, Stage};
use shoal_mesh::Neighbour;

use self::batch::{Beyond, Inputs, Show, Spread, Stencil};
use super::register::Revision;
use crate::discretisation::grid::Grid;
use crate::discretisation::sampling::{one_sided, sample};
use crate::error::Allowed;
use crate::stepping::timing::StageContext;
use crate::{Boundary, Error, Field, Link, Problem, Viscosity};

/// The elements that one task shows.
const CHUNK: usize = 256;

/// The weight of a boundary that gives the velocity: so great that the element takes the whole jump.
const UNYIELDING: f64 = 1e100;

/// Some elements' traces and weights, and whether each is read.
type TraceChunk<'a> = ((&'a mut [Record], &'a mut [f64]), &'a mut [bool]);

/// A face on a `State` boundary.
struct HeldFace {
    element: usize,
    face: usize,
    velocity: [Field; 2],
}

/// The part of the passes' [`Inputs`] that does not change.
struct MixingLaw {
    stencil: Stencil,
    coefficients: Vec<Record>,
    stride: usize,
    has_friction: bool,
}

impl MixingLaw {
    fn inputs<'a>(&'a self, stage: &Stage<'a>) -> Inputs<'a> {
        Inputs {
            stencil: &self.stencil,
            geometry: stage.geometry,
            state: stage.state,
            coefficients: &self.coefficients,
            stride: self.stride,
            has_friction: self.has_friction,
            dry_depth: stage.physics.dry_depth,
        }
    }
}

pub(crate) struct ViscousTerm {
    law: MixingLaw,
    /// An Euler step is stable if it is shorter than the inverse of this times an element's stiffness.
    rate_factor: f64,
    beyond: Vec<[Beyond; 3]>,
    /// The elements', then those of other ranks' faces, of held faces, and of a wall.
    traces: Vec<Record>,
    weights: Vec<f64>,
    /// The element and face behind each of the other ranks' faces.
    rim: Vec<(usize, usize)>,
    held: Vec<HeldFace>,
    links: Vec<Link>,
    /// With local steps, the elements that this stage reads.
    is_read: Vec<bool>,
}

impl ViscousTerm {
    /// `manning` is empty without friction.
    pub fn new(
        viscosity: &Viscosity,
        problem: &Problem,
        grid: &Grid,
        manning: &[f64],
    ) -> Result<Self, Error> {
        let (stencil, count) = (Stencil::new(grid.operators), grid.elements.len());
        let has_friction = viscosity.friction > 0.0 && !manning.is_empty();
        let mut constant = vec![0.0; grid.node_count()];
        sample(
            grid,
            "the viscosity",
            Allowed::NonNegative,
            &viscosity.constant,
            0.0,
            &mut constant,
        )?;
        let of_node = |element: usize, node: usize| {
            let index = element * stencil.n + node.min(stencil.n - 1);
            let roughness = manning.get(index).unwrap_or(&0.0);
            [
                constant[index],
                viscosity.friction * problem.gravity.sqrt() * roughness,
            ]
        };
        let is_uniform = !(viscosity.constant.varies_in_space
            || has_friction && problem.manning.varies_in_space);
        let pairs = stencil.n.div_ceil(2);
        let coefficients = (0..if is_uniform {
            count.min(1)
        } else {
            count * pairs
        })
            .map(|k| {
                bytemuck::cast([0, 1].map(|second| of_node(k / pairs, 2 * (k % pairs) + second)))
            })
            .collect();

        let (mut rim, mut held) = (vec![(0, 0); grid.halo_faces], Vec::new());
        let (all, per_face) = (count * stencil.trace_count(), stencil.face_nodes);
        // Other ranks' faces come first after the elements, then a wall, then the held faces.
        let extra = |index: usize| Beyond {
            trace: (all + index * per_face) as u32,
            weight: (count + index) as u32,
        };
        let mut beyond = vec![[extra(grid.halo_faces); 3]; count];
        for (element, face) in (0..count)
            .flat_map(|element| (0..grid.mesh.face_count()).map(move |face| (element, face)))
        {
            let other = grid.neighbours[element][face] as usize;
            match (
                grid.geometry[element].across[face],
                grid.mesh.neighbour(grid.elements[element] as usize, face),
            ) {
                (Across::Face, Neighbour::Element { face: met, .. }) => {
                    beyond[element][face] = Beyond {
                        trace: (other * stencil.trace_count() + met * per_face) as u32,
                        weight: other as u32,
                    };
                }
                (Across::Halo, _) => {
                    (beyond[element][face], rim[other - count]) =
                        (extra(other - count), (element, face))
                }
                (Across::Flux, Neighbour::Boundary(name)) => {
                    let named =
                        name.and_then(|k| problem.boundaries.get(&grid.mesh.boundary_names()[k]));
                    if let Boundary::State { u, v, .. } = named.unwrap_or(&problem.default_boundary)
                    {
                        beyond[element][face] = extra(grid.halo_faces + 1 + held.len());
                        let velocity = [u.clone(), v.clone()];
                        held.push(HeldFace {
                            element,
                            face,
                            velocity,
                        });
                    }
                }
                _ => {}
            }
        }
        let end = extra(grid.halo_faces + 1 + held.len());
        let mut weights = vec![0.0; end.weight as usize];
        weights[count + grid.halo_faces + 1..].fill(UNYIELDING);
        Ok(Self {
            rate_factor: 0.5 * greatest_eigenvalue(&stencil, grid.operators.dimension),
            beyond,
            traces: vec![[0.0; 4]; end.trace as usize],
            weights,
            rim,
            held,
            links: grid.links(4 * per_face + 1),
            is_read: vec![false; count],
            law: MixingLaw {
                stencil,
                coefficients,
                stride: if is_uniform { 0 } else { pairs },
                has_friction,
            },
        })
    }

    /// Collective: before a stage of the elements in `list`, or of all.
    pub fn show(
        &mut self,
        stage: &Stage,
        revisions: &[Revision],
        list: Option<&[u32]>,
        context: &StageContext,
    ) {
        let (grid, per_element) = (context.grid, self.law.stencil.trace_count());
        let count = grid.elements.len();
        if let Some(list) = list {
            let near = list.iter().flat_map(|&element| {
                grid.neighbours[element as usize]
                    .into_iter()
                    .chain([element])
            });
            for element in near
                .map(|element| element as usize)
                .chain(self.rim.iter().map(|side| side.0))
            {
                if let Some(is_read) = self.is_read.get_mut(element) {
                    *is_read = true;
                }
            }
        }
        let inputs = self.law.inputs(stage);
        let show = |(chunk, ((traces, weights), is_read)): (usize, TraceChunk)| {
            let (first, mut elements, mut found) = (chunk * CHUNK, [0; CHUNK], 0);
            if list.is_some() && !is_read.contains(&true) {
                return;
            }
            for k in (0..weights.len()).filter(|&k| list.is_none() || is_read[k]) {
                (weights[k], elements[found]) = (0.0, (first + k) as u32);
                found += usize::from(revisions[first + k].is_wet());
            }
            is_read.fill(false);
            let elements = &elements[..found];
            stage.lanes.run(Show {
                inputs,
                elements,
                first,
                traces,
                weights,
            });
        };
        let (traces, weights) = (
            &mut self.traces[..count * per_element],
            &mut self.weights[..count],
        );
        if rayon::current_num_threads() == 1 || list.map_or(count, <[u32]>::len) <= 2 * CHUNK {
            let chunks = traces
                .chunks_mut(CHUNK * per_element)
                .zip(weights.chunks_mut(CHUNK));
            chunks
                .zip(self.is_read.chunks_mut(CHUNK))
                .enumerate()
                .for_each(show);
        } else {
            let chunks = traces
                .par_chunks_mut(CHUNK * per_element)
                .zip(weights.par_chunks_mut(CHUNK));
            chunks
                .zip(self.is_read.par_chunks_mut(CHUNK))
                .enumerate()
                .for_each(show);
        }
        self.exchange(grid);
        self.hold(context);
    }

    /// Collective.
    fn exchange(&mut self, grid: &Grid) {
        let (per_face, count) = (self.law.stencil.face_nodes, grid.elements.len());
        let width = 4 * per_face + 1;
        let sent = self
            .links
            .iter_mut()
            .flat_map(|link| link.send.chunks_mut(width));
        for (message, &(element, face)) in sent.zip(&self.rim) {
            let own = &self.traces[element * self.law.stencil.trace_count() + face * per_face..]
                [..per_face];
            message[0] = self.weights[element];
            message[1..].copy_from_slice(own.as_flattened());
        }
        grid.communicator.exchange(&mut self.links, &mut || {});
        let received = self
            .links
            .iter()
            .flat_map(|link| link.receive.chunks(width));
        let traces = self.traces[count * self.law.stencil.trace_count()..].chunks_mut(per_face);
        for ((message, traces), weight) in received.zip(traces).zip(&mut self.weights[count..]) {
            *weight = message[0];
            traces.as_flattened_mut().copy_from_slice(&message[1..]);
        }
    }

    /// Writes the velocity that `State` boundaries give.
    fn hold(&mut self, context: &StageContext) {
        let (grid, per_face) = (context.grid, self.law.stencil.face_nodes);
        for &HeldFace {
            element,
            face,
            ref velocity,
        } in &self.held
        {
            let [level, cadence] = context.levels_of(element);
            if cadence < context.timing.due() {
                continue;
            }
            let middle = grid
                .mesh
                .face_midpoint(grid.elements[element] as usize, face);
            let traces = &mut self.traces[self.beyond[element][face].trace as usize..][..per_face];
            for (k, trace) in traces.iter_mut().rev().enumerate() {
                let (position, time) = (
                    grid.face_position(element, face, k),
                    context.timing.times[level],
                );
                let [u, v] = velocity
                    .each_ref()
                    .map(|field| one_sided(field, position, middle, time));
                *trace = [u, v, 0.0, 0.0];
            }
        }
    }

    /// Adds the term to the results of `jobs`, and raises the rates that they need.
    pub fn spread(&self, stage: &Stage, jobs: &mut [ElementJob], new: &mut [Record]) {
        let (mut elements, mut slots) = ([0; MAX_SWEEP], [0; MAX_SWEEP]);
        let (mut dts, mut stiffness, mut count) = ([0.0; MAX_SWEEP], [0.0; MAX_SWEEP], 0);
        let is_viscous = |job: &ElementJob| self.weights[job.element as usize] > 0.0;
        for job in jobs.iter().filter(|job| is_viscous(job)) {
            (elements[count], slots[count], dts[count]) = (job.element, job.slot, job.dt);
            count += 1;
        }
        stage.lanes.run(Spread {
            inputs: self.law.inputs(stage),
            beyond: &self.beyond,
            traces: &self.traces,
            weights: &self.weights,
            elements: &elements[..count],
            slots: &slots[..count],
            dts: &dts[..count],
            new,
            stiffness: &mut stiffness,
        });
        for (job, stiffness) in jobs.iter_mut().filter(|job| is_viscous(job)).zip(stiffness) {
            job.rate += self.rate_factor * stiffness;
            job.demand += self.rate_factor * stiffness;
        }
    }
}

/// The term's fastest decay over an element's stiffness, by power iteration on an even element whose
/// neighbours move against it, or with it.
fn greatest_eigenvalue(stencil: &Stencil, dimension: usize) -> f64 {
    let height = 3.0_f64.sqrt();
    let geometry = [Geometry {
        metric: if dimension == 1 {
            [1.0, 0.0, 0.0, 1.0]
        } else {
            [height, -1.0, 0.0, 2.0]
        },
        starts: [0; 3],
        lasts: [0; 3],
        across: [Across::Wall; 3],
    }];
    let with = |weight: f64| {
        let mut state: Vec<_> = (0..stencil.n)
            .map(|i| [1.0, (i as f64).exp().sin(), 0.0, 0.0])
            .collect();
        let (mut ratio, mut stiffness) = (0.0, [0.0]);
        for _ in 0..200 {
            let mut new = vec![[1.0, 0.0, 0.0, 0.0]; stencil.n];
            Lanes::UNFUSED.run(Spread {
                inputs: Inputs {
                    stencil,
                    geometry: &geometry,
                    state: &state,
                    coefficients: &[[1.0, 0.0, 0.0, 0.0]],
                    stride: 0,
                    has_friction: false,
                    dry_depth: 0.0,
                },
                beyond: &[[Beyond {
                    trace: 0,
                    weight: 0,
                }; 3]],
                traces: &[[0.0; 4]; shoal_kernels::MAX_FACE_NODES],
                weights: &[weight],
                elements: &[0],
                slots: &[0],
                dts: &[1.0],
                new: &mut new,
                stiffness: &mut stiffness,
            });
            ratio = new.iter().map(|node| node[1] * node[1]).sum::<f64>().sqrt();
            state = new
                .iter()
                .map(|node| [1.0, node[1] / ratio, 0.0, 0.0])
                .collect();
        }
        ratio / stiffness[0]
    };
    with(UNYIELDING).max(with(0.0))
}
