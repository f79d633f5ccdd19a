//! Runs a problem in two forms that must give the same answer, and measures how far they differ.

use std::sync::Arc;

use shoal::{Flow, Problem, Scheme, Settings, Simulation, Steps};

use super::{Symmetry, Unit};
use crate::framework::norms::{larger, largest};
use crate::{Basis, Context, Error, Findings, Frame, Outcome, Row, TestCase, TestRun};

/// Coordinates of the size of UTM's are rounded to a nanometre, and a short run magnifies that.
const LIMIT: f64 = 1e-7;

type Pose = dyn Fn(Symmetry) -> Result<Problem, Error> + Send + Sync;

/// A problem that can be posed under any [`Symmetry`], and the checks that its answer stays the same.
///
/// ```
/// use shoal::{Mesh, Problem};
/// use shoal_verify::{Study, Suite, Symmetric, Unit};
///
/// let study = Study::new("breeze", "", |context, findings| {
///     let breeze = Symmetric::new("breeze", 5.0, |symmetry| {
///         let mesh = symmetry.mesh(&Mesh::rectangle([0.0, 60.0], [0.0, 40.0], [3, 2])?)?;
///         let [u, v] = symmetry.velocity(|x, _, t| [50.0 + t, 0.1 * x]);
///         Ok(Problem::new(mesh)
///             .bed(symmetry.of_space(Unit::Elevation, |x, _| 0.01 * x))
///             .surface(symmetry.value(Unit::Elevation, 2.0))
///             .wind(u, v))
///     });
///     let rows = breeze.check(context, findings)?;
///     findings.table("Differences", rows);
///     Ok(())
/// });
/// assert!(Suite::new().run(&[study]).passed());
/// ```
///
/// Each check is made with shared steps and with local ones. It takes the greatest difference of a
/// node's depth over the greatest depth `H`, of its discharge over `H sqrt(g H)`, and of the volume
/// that a boundary, source or structure has moved, over all that there is. Keep the run short where
/// it has shores or shocks, as round-off decides some of a limiter's choices.
#[derive(Clone)]
#[must_use]
pub struct Symmetric {
    name: String,
    end_time: f64,
    pose: Arc<Pose>,
    settings: Settings,
    symmetries: Vec<Symmetry>,
    limit: (f64, Basis),
}

/// What a run ended with.
struct Answer {
    frame: Frame,
    flows: Vec<Flow>,
    gravity: f64,
}

impl Symmetric {
    /// The problem that `pose` gives, run to `end_time` by the shoreline scheme at degree 2.
    pub fn new(
        name: &str,
        end_time: f64,
        pose: impl Fn(Symmetry) -> Result<Problem, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            end_time,
            pose: Arc::new(pose),
            settings: Settings::new(Scheme::Shoreline, 2),
            symmetries: Symmetry::ALL.to_vec(),
            limit: (LIMIT, Basis::ROUND_OFF),
        }
    }

    /// Sets the scheme and its degree.
    pub fn with_settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Leaves out a symmetry that the physics lacks: a wind's drag does not follow Froude's law.
    pub fn except(mut self, symmetry: Symmetry) -> Self {
        self.symmetries.retain(|&own| own != symmetry);
        self
    }

    /// Allows a difference of `limit` in place of 1e-7.
    pub fn within(self, limit: f64, basis: Basis) -> Self {
        Self {
            limit: (limit, basis),
            ..self
        }
    }

    /// Checks each symmetry against the plain problem. Gives a row for each kind of step.
    pub fn check(&self, context: &Context, findings: &mut Findings) -> Result<Vec<Row>, Error> {
        let forms = self.symmetries.iter();
        let forms = forms.map(|&symmetry| (symmetry.name(), symmetry, self.pose.clone()));
        self.compare(context, findings, &forms.collect::<Vec<_>>())
    }

    /// Checks a null identity: that what `add` puts into the plain problem changes nothing.
    pub fn check_idle(
        &self,
        context: &Context,
        findings: &mut Findings,
        what: &str,
        add: impl Fn(Problem) -> Problem + Send + Sync + 'static,
    ) -> Result<Vec<Row>, Error> {
        let pose = self.pose.clone();
        let pose: Arc<Pose> = Arc::new(move |symmetry| Ok(add(pose(symmetry)?)));
        self.compare(context, findings, &[(what, Symmetry::PLAIN, pose)])
    }

    fn compare(
        &self,
        context: &Context,
        findings: &mut Findings,
        forms: &[(&str, Symmetry, Arc<Pose>)],
    ) -> Result<Vec<Row>, Error> {
        let (mut rows, (limit, basis)) = (Vec::new(), self.limit);
        for steps in [Steps::Shared, Steps::Local] {
            let plain = self.run(Symmetry::PLAIN, self.pose.clone(), steps);
            let changed = forms
                .iter()
                .map(|(_, symmetry, pose)| self.run(*symmetry, pose.clone(), steps));
            let results: Vec<(Outcome, Answer)> =
                context.drive_all([plain].into_iter().chain(changed), Answer::at)?;
            let (outcome, plain) = &results[0];
            findings.physical(outcome);
            let mut row = Row::new().with("problem", self.name.as_str());
            row = row
                .with("degree", self.settings.degree)
                .with("steps", steps.name());
            for ((what, symmetry, _), (_, changed)) in forms.iter().zip(&results[1..]) {
                let difference = plain.difference(changed, *symmetry);
                let key = outcome.key(format!("difference, {what}, with {} steps", steps.name()));
                findings.by(basis).at_most(key, difference, limit);
                row = row.with(what, difference);
            }
            rows.push(row);
        }
        Ok(rows)
    }

    fn run(&self, symmetry: Symmetry, pose: Arc<Pose>, steps: Steps) -> TestRun {
        let case = TestCase::new(&self.name, "", move |_| pose(symmetry));
        let run = TestRun::new(&case.with_cells(1).with_settings(self.settings.clone()));
        let in_time = |time| symmetry.value(Unit::Time, time);
        run.end_time(in_time(self.end_time)).adjust(|settings| {
            (settings.steps, settings.fixed_step) = (steps, settings.fixed_step.map(in_time));
        })
    }
}

impl Answer {
    fn at(simulation: &mut Simulation, end: f64) -> Result<Self, Error> {
        simulation.advance_to(end)?;
        Ok(Self {
            frame: Frame::of(simulation),
            flows: simulation.flows(),
            gravity: simulation.problem().gravity_value(),
        })
    }

    /// From the same answer under `symmetry`. NaN if their meshes do not match.
    fn difference(&self, changed: &Self, symmetry: Symmetry) -> f64 {
        let depth = largest(self.frame.nodes.iter().map(|node| node.h)).max(f64::MIN_POSITIVE);
        let discharge = depth * (self.gravity * depth).sqrt();
        let [per_depth, per_discharge, per_volume] =
            [Unit::Length, Unit::Viscosity, Unit::Power(3)]
                .map(|unit| symmetry.value(unit, 1.0).recip());
        let at_nodes = changed.frame.nodes.iter().enumerate().map(|(index, node)| {
            let Some(twin) = self.twin(&changed.frame, index, symmetry) else {
                return f64::NAN;
            };
            let (twin, [hu, hv]) = (
                self.frame.nodes[twin],
                symmetry.turned_back([node.hu, node.hv]),
            );
            let flow = (per_discharge * hu - twin.hu).hypot(per_discharge * hv - twin.hv);
            largest([
                (per_depth * node.h - twin.h) / depth,
                flow / discharge.max(f64::MIN_POSITIVE),
            ])
        });
        let net = |flows: &[Flow], name: &str| -> f64 {
            let own = flows.iter().filter(|flow| flow.name == name);
            own.map(|flow| flow.entered - flow.left).sum()
        };
        let moved = self.flows.iter().map(|flow| flow.entered + flow.left);
        let volume = self.frame.integral(|_, node| node.h) + moved.sum::<f64>();
        let in_accounts = self.flows.iter().map(|flow| {
            let gap = per_volume * net(&changed.flows, &flow.name) - net(&self.flows, &flow.name);
            gap / volume.max(f64::MIN_POSITIVE)
        });
        larger(largest(at_nodes), largest(in_accounts))
    }

    /// The node of the same element that lies where node `index` of `changed` came from.
    fn twin(&self, changed: &Frame, index: usize, symmetry: Symmetry) -> Option<usize> {
        let (frame, n) = (&self.frame, changed.nodes.len() / changed.elements.len());
        let element = changed.elements[index / n];
        let first = n * frame.elements.iter().position(|&own| own == element)?;
        let [x, y] = symmetry.plain_point(changed.positions[index]);
        let reach = 1e-5 * frame.masses[first].sqrt();
        (first..first + n)
            .find(|&k| (frame.positions[k][0] - x).hypot(frame.positions[k][1] - y) < reach)
    }
}
