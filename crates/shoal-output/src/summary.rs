//! The figures of a finished run.

use serde_json::{Map, Value, json};
use shoal::{Flow, Simulation};

use crate::Job;

pub(crate) struct Summary<'a> {
    job: &'a Job,
    pub totals: shoal::Summary,
    pub flows: Vec<Flow>,
    pub ranks: usize,
    /// The caller's own fields.
    pub extras: Map<String, Value>,
}

impl<'a> Summary<'a> {
    /// Collective.
    pub fn new(job: &'a Job, simulation: &Simulation, extras: Map<String, Value>) -> Self {
        Self {
            job,
            totals: simulation.summary(),
            flows: simulation.flows(),
            ranks: simulation.communicator().size(),
            extras,
        }
    }

    /// The volume that is not accounted for, over the largest in the account.
    pub fn volume_error(&self) -> f64 {
        let shoal::Summary {
            volume_initial,
            volume_final,
            volume_in,
            volume_entered,
            ..
        } = self.totals;
        let scale = volume_initial.max(volume_final).max(volume_entered);
        if scale > 0.0 {
            (volume_final - volume_initial - volume_in) / scale
        } else {
            0.0
        }
    }

    pub fn json(&self) -> Value {
        let (totals, settings) = (&self.totals, &self.job.settings);
        let net = |flow: &Flow| (flow.name.clone(), json!(flow.entered - flow.left));
        let mut document = json!({
            "case": self.job.name,
            "version": env!("CARGO_PKG_VERSION"),
            "scheme": settings.scheme_name(),
            "degree": settings.degree,
            "ranks": self.ranks,
            "threads": rayon::current_num_threads(),
            "elements": totals.elements,
            "nodes": totals.nodes,
            "time": totals.time,
            "steps": totals.steps,
            "rejected_steps": totals.rejected_steps,
            "stages": totals.stages,
            "element_updates": totals.element_updates,
            "lanes": totals.lanes,
            "stepping_seconds": totals.stepping_seconds,
            "min_depth": totals.min_depth,
            "max_speed": totals.max_speed,
            "max_speed_at": totals.max_speed_at,
            "volume_initial": totals.volume_initial,
            "volume_final": totals.volume_final,
            "volume_in": totals.volume_in,
            "volume_entered": totals.volume_entered,
            "volume_left": totals.volume_left,
            "flows": self.flows.iter().map(net).collect::<Map<_, _>>(),
            "volume_clipped": totals.volume_clipped,
            "volume_error": self.volume_error(),
            // As text, since many readers of JSON would round 64 bits to 53.
            "state_hash": format!("{:016x}", totals.state_hash),
        });
        if let Some(start) = self.job.start {
            document["start"] = shoal_text::format_instant(start).into();
        }
        if let Some(crs) = &self.job.crs {
            document["crs"] = crs.to_string().into();
        }
        for (name, value) in &self.extras {
            document[name] = value.clone();
        }
        document
    }
}
