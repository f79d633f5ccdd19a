//! Boundary conditions. Walls live in the kernels; every other kind becomes a flux, written behind
//! the state before each stage, so the volume that crosses it is known exactly.

mod characteristic;
mod inlet;
mod outlet;
mod site;

use shoal_kernels::{Physics, Point, Record, Triple, flux};

use self::characteristic::Normal;
use self::inlet::{Inlet, Share};
use self::outlet::Approach;
pub(crate) use self::site::Moment;
use self::site::{Site, sites};
use crate::error::{Range, agree};
use crate::exact_sum::ExactSum;
use crate::forcing::{Span, stage_rates};
use crate::grid::Grid;
use crate::integrator::{MAX_STAGES, Plan};
use crate::sampling::one_sided;
use crate::{Boundary, Communicator, Error, Field, Problem};

/// The nodes that share one condition.
struct Patch {
    label: String,
    condition: Boundary,
    sites: Vec<Site>,
    law: Law,
    rates: [f64; MAX_STAGES],
}

/// What a condition works out once.
enum Law {
    /// The flux is taken against an outer state.
    Ghost,
    Inlet(Inlet),
    /// `sqrt(slope) / n` at each site.
    Uniform(Vec<f64>),
    Rated {
        lowest_bed: f64,
    },
    Overfall,
}

/// What a whole patch finds in a stage, before its nodes.
enum Section {
    Inlet(Share),
    /// The mean speed of inflow through a held level.
    Inflow(f64),
    /// The level beyond a rated outlet.
    Tailwater(f64),
    Nothing,
}

pub(crate) struct Boundaries(Vec<Patch>);

impl Boundaries {
    /// Collective.
    pub fn new(
        problem: &Problem,
        grid: &Grid,
        state: &[Record],
        manning: &[f64],
        communicator: &dyn Communicator,
    ) -> Result<Self, Error> {
        let names = problem.mesh.boundary_names();
        if let Some(unknown) = problem.boundaries.keys().find(|name| !names.contains(name)) {
            return Err(Error::input(format!(
                "the mesh has no boundary `{unknown}`; it has: {}",
                names.join(", ")
            )));
        }
        let named = (0..names.len())
            .filter(|&k| problem.boundaries.contains_key(&names[k]))
            .map(Some);
        let mut patches = Vec::new();
        for name in named.chain([None]) {
            let label = name.map_or("the default boundary".into(), |k| {
                format!("boundary `{}`", names[k])
            });
            let (condition, sites) = (
                problem.condition(name).clone(),
                sites(grid, name, state, problem.gravity),
            );
            let law = Law::new(&condition, &sites, (state, manning), grid, communicator);
            let law = law.map_err(|fault| Error::input(format!("{label} {fault}")));
            let law = agree(communicator, law)?;
            patches.push(Patch {
                label,
                condition,
                sites,
                law,
                rates: [0.0; MAX_STAGES],
            });
        }
        Ok(Self(patches))
    }

    /// Fixes the discharges for one step. Fails on all ranks or none.
    pub fn begin_step(&mut self, plan: &Plan, span: Span) -> Result<(), Error> {
        for patch in &mut self.0 {
            if let Boundary::Discharge { rate } = &patch.condition {
                let name = format_args!("the discharge of {}", patch.label);
                patch.rates = stage_rates(name, Range::Finite, rate, plan, span)?;
            }
        }
        Ok(())
    }

    /// Collective: writes the fluxes, and adds `weight` times the rate of inflow to `inflow`.
    pub fn apply(
        &self,
        moment: &Moment,
        state: &mut [Record],
        inflow: &mut ExactSum,
    ) -> Result<(), Error> {
        let gravity = moment.physics.gravity;
        let mut result = Ok(());
        for patch in &self.0 {
            let section = patch.section(state, moment);
            for (k, site) in patch.sites.iter().enumerate() {
                let flux = patch.flux(k, &Point::new(state[site.node], gravity), &section, moment);
                // A fault must not keep this rank from the next patch's reductions.
                state[site.slot] = flux.unwrap_or_else(|error| {
                    result = result.clone().and(Err(error));
                    [0.0; 4]
                });
                inflow.add(-0.5 * moment.weight * site.width / site.scale * state[site.slot][0]);
            }
        }
        result
    }
}

impl Law {
    /// Collective. A fault reads on from the boundary's name.
    fn new(
        condition: &Boundary,
        sites: &[Site],
        (state, manning): (&[Record], &[f64]),
        grid: &Grid,
        communicator: &dyn Communicator,
    ) -> Result<Self, String> {
        Ok(match condition {
            Boundary::Discharge { rate } if rate.varies_in_space => {
                return Err("has a total discharge, so it cannot depend on x or y".into());
            }
            Boundary::Discharge { .. } => Self::Inlet(
                Inlet::new(sites, state, communicator).ok_or("has a discharge but no edges")?,
            ),
            Boundary::Normal { slope } if !(slope.is_finite() && *slope > 0.0) => {
                return Err(format!("needs a slope above 0, not {slope}"));
            }
            Boundary::Normal { slope } => {
                let conveyance = |site: &Site| match manning.get(site.node) {
                    Some(&n) if n > 0.0 => Ok(slope.sqrt() / n),
                    _ => Err(format!(
                        "is `normal`, which needs friction, but Manning's n is 0 at {}",
                        grid.place(site.node)
                    )),
                };
                Self::Uniform(sites.iter().map(conveyance).collect::<Result<_, _>>()?)
            }
            Boundary::Rating { curve } => {
                if let Some(fault) = outlet::fault_of(curve) {
                    return Err(format!("has a rating that {fault}"));
                }
                let depths = sites.iter().map(|site| -state[site.node][3]);
                let mut deepest = [depths.fold(f64::MIN, f64::max)];
                communicator.max(&mut deepest);
                Self::Rated {
                    lowest_bed: -deepest[0],
                }
            }
            Boundary::Overfall => Self::Overfall,
            _ => Self::Ghost,
        })
    }
}

impl Patch {
    /// Collective.
    fn section(&self, state: &[Record], moment: &Moment) -> Section {
        let sites = &self.sites;
        match (&self.law, &self.condition) {
            (Law::Inlet(inlet), _) => {
                Section::Inlet(inlet.share(self.rates[moment.stage], sites, state, moment))
            }
            (&Law::Rated { lowest_bed }, Boundary::Rating { curve }) => {
                Section::Tailwater(outlet::rated_level(curve, lowest_bed, sites, state, moment))
            }
            (_, Boundary::Level { .. }) => Section::Inflow(self.mean_inflow(state, moment)),
            _ => Section::Nothing,
        }
    }

    /// `[F_mass, F_x, F_y, d]` at site `k`.
    fn flux(
        &self,
        k: usize,
        inner: &Point<f64>,
        section: &Section,
        moment: &Moment,
    ) -> Result<Record, Error> {
        let (site, physics) = (&self.sites[k], moment.physics);
        let outflow = |at_face: &dyn Fn(Approach) -> [f64; 2]| {
            let approach = Approach::new(inner, site, physics.gravity);
            match inner.h > physics.dry_depth {
                true => Ok(approach.flux(at_face(approach), site)),
                false => Ok([0.0; 4]),
            }
        };
        match (&self.law, section) {
            (_, Section::Inlet(share)) => Ok(share.flux(site, inner, physics.gravity)),
            (_, Section::Inflow(mean)) => self.ghost_flux(site, inner, *mean, moment),
            (_, Section::Tailwater(level)) => outflow(&|flow| flow.under(level - inner.b)),
            (Law::Uniform(conveyances), _) => outflow(&|flow| flow.uniform(conveyances[k])),
            (Law::Overfall, _) => outflow(&Approach::falling),
            _ => self.ghost_flux(site, inner, 0.0, moment),
        }
    }

    /// Collective: the mean speed of the net inflow, or 0.
    fn mean_inflow(&self, state: &[Record], moment: &Moment) -> f64 {
        let total = |term: fn(&Record, [f64; 2]) -> f64| {
            let terms = self
                .sites
                .iter()
                .map(|site| site.width * term(&state[site.node], site.normal));
            terms.collect::<ExactSum>().total(moment.communicator)
        };
        let outflow = total(|node, [nx, ny]| node[1] * nx + node[2] * ny);
        (-outflow / total(|node, _| node[0]).max(f64::MIN_POSITIVE)).max(0.0)
    }

    /// The low-order flux against an outer state, which keeps the depth positive.
    fn ghost_flux(
        &self,
        site: &Site,
        inner: &Point<f64>,
        mean_inflow: f64,
        moment: &Moment,
    ) -> Result<Record, Error> {
        let (
            Physics {
                gravity, dry_depth, ..
            },
            t,
        ) = (moment.physics, moment.time);
        let value = |what: &str, range: Range, field: &Field| {
            let place = || format!("{}, t = {t}", moment.grid.place(site.node));
            range.check(
                format_args!("the {what} of {}", self.label),
                one_sided(field, site.position, site.middle, t),
                place,
            )
        };
        let celerity = |surface| {
            value("surface", Range::Finite, surface)
                .map(|eta| (gravity * (eta - inner.b).max(0.0)).sqrt())
        };
        let own = Normal::new(inner, site.normal);
        let conserved = |outer: Normal| {
            if outer == own {
                [inner.h, inner.q[0], inner.q[1]]
            } else {
                outer.conserved(site.normal, gravity)
            }
        };
        let [h, qx, qy] = match &self.condition {
            Boundary::Wave { surface } => {
                conserved(own.radiating(site.initial.with_incident(celerity(surface)?)))
            }
            Boundary::Level { surface } => conserved(own.held(celerity(surface)?, mean_inflow)),
            Boundary::State { depth, u, v } => {
                let h = value("depth", Range::NonNegative, depth)?;
                [
                    h,
                    h * value("u", Range::Finite, u)?,
                    h * value("v", Range::Finite, v)?,
                ]
            }
            _ => conserved(own.radiating(site.initial)),
        };
        let outer = Point::new([h, qx, qy, inner.b], gravity);
        let s = site.normal.map(|component| component * site.scale);
        let d = flux::viscosity(inner, &outer, s, site.scale);
        let [Triple(mass, x, y), _] = flux::hydrostatic(gravity, dry_depth, inner, &outer, s, d);
        Ok([mass, x, y, d])
    }
}
