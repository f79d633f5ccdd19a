//! The gauges', sections' and flows' files, read back and cut down to what the report shows.

use serde_json::{Value, json};

use crate::Job;
use crate::error::Result;
use crate::flows::Flows;
use crate::gauges::Gauges;
use crate::sections::Sections;

/// The tables have every gauge and section; only the first so many are plotted.
pub(super) const MOST_PLOTTED: usize = 60;
/// The spans of time into which a record is cut for plotting.
const SPANS: f64 = 400.0;

/// A record thinned to the lowest and highest `[time, value]` in each span of time. NaN breaks it.
#[derive(Clone, Default)]
pub(super) struct Trace(Vec<(usize, [[f64; 2]; 2])>);

impl Trace {
    fn add(&mut self, span: usize, point: [f64; 2]) {
        match self.0.last_mut() {
            Some((last, ends)) if *last == span && ends[0][1].is_nan() => *ends = [point; 2],
            Some((last, [low, _])) if *last == span && point[1] < low[1] => *low = point,
            Some((last, [_, high])) if *last == span && point[1] > high[1] => *high = point,
            Some((last, _)) if *last == span => {}
            _ => self.0.push((span, [point; 2])),
        }
    }

    pub fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        self.0
            .iter()
            .flat_map(|&(_, [a, b])| if a[0] < b[0] { [a, b] } else { [b, a] })
    }

    /// The first point at which `size` of the value is greatest.
    pub fn peak(&self, size: fn(f64) -> f64) -> Option<[f64; 2]> {
        self.points()
            .filter(|point| !point[1].is_nan())
            .reduce(|peak, point| {
                if size(point[1]) > size(peak[1]) {
                    point
                } else {
                    peak
                }
            })
    }
}

/// The model less the measurements, at their times.
#[derive(Clone, Copy, Default)]
pub(super) struct Fit {
    pub count: usize,
    sum: f64,
    squares: f64,
}

impl Fit {
    pub fn rms(self) -> Option<f64> {
        (self.count > 0).then(|| (self.squares / self.count as f64).sqrt())
    }

    pub fn bias(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }
}

#[derive(Clone, Default)]
pub(super) struct GaugeRecord {
    pub depth: Trace,
    /// These two have gaps where it is dry.
    pub surface: Trace,
    pub speed: Trace,
    pub ground: f64,
    pub arrival: Option<f64>,
    pub fit: Fit,
}

impl GaugeRecord {
    /// Whether it never has more than a `film` of water.
    pub fn is_dry(&self, film: f64) -> bool {
        self.depth.points().all(|[_, depth]| depth <= film)
    }
}

#[derive(Clone, Default)]
pub(super) struct SectionRecord {
    pub discharge: Trace,
    /// By the trapezium rule.
    pub volume: f64,
}

pub(crate) struct Records {
    pub(super) gauges: Vec<GaugeRecord>,
    pub(super) sections: Vec<SectionRecord>,
    /// In the order of the summary's flows. A mean holds from one reading to the next.
    pub(super) flows: Vec<Trace>,
}

pub(super) fn observed(job: &Job, gauge: usize) -> &[[f64; 2]] {
    let own = job
        .observed
        .iter()
        .find(|(name, _)| *name == job.plan.gauges[gauge].name);
    own.map_or(&[], |(_, points)| points)
}

impl Records {
    /// On the root.
    pub fn read(
        job: &Job,
        gauge_file: &Gauges,
        section_file: Option<&Sections>,
        flow_file: Option<&Flows>,
    ) -> Result<Self> {
        let span = |index: usize, time: f64| {
            if index < MOST_PLOTTED {
                (time / job.end_time * SPANS) as usize
            } else {
                0
            }
        };
        let (count, arrival_depth) = (job.plan.gauges.len(), job.arrival_depth());
        let (mut gauges, mut before) = (vec![GaugeRecord::default(); count], vec![None; count]);
        let mut to_come: Vec<_> = (0..count)
            .map(|gauge| {
                observed(job, gauge)
                    .iter()
                    .filter(|point| point[0] >= 0.0)
                    .peekable()
            })
            .collect();
        gauge_file.read_back(|gauge, time, [depth, surface, u, v]| {
            let (record, span, if_wet) = (
                &mut gauges[gauge],
                span(gauge, time),
                if depth > 0.0 { 0.0 } else { f64::NAN },
            );
            record.depth.add(span, [time, depth]);
            record.surface.add(span, [time, surface + if_wet]);
            record.speed.add(span, [time, u.hypot(v) + if_wet]);
            record.ground = surface - depth;
            record.arrival = record.arrival.or((depth > arrival_depth).then_some(time));
            let [earlier, level] = before[gauge]
                .replace([time, surface])
                .unwrap_or([-1.0, surface]);
            while let Some([at, measured]) = to_come[gauge].next_if(|point| point[0] <= time) {
                let difference =
                    level + (surface - level) * (at - earlier) / (time - earlier) - measured;
                record.fit = Fit {
                    count: record.fit.count + 1,
                    sum: record.fit.sum + difference,
                    squares: record.fit.squares + difference * difference,
                };
            }
        })?;
        let (mut sections, mut before) = (
            vec![SectionRecord::default(); job.sections.len()],
            vec![None; job.sections.len()],
        );
        if let Some(file) = section_file {
            file.read_back(|section, time, [discharge]| {
                let [earlier, last] = before[section]
                    .replace([time, discharge])
                    .unwrap_or([time, 0.0]);
                sections[section]
                    .discharge
                    .add(span(section, time), [time, discharge]);
                sections[section].volume += 0.5 * (time - earlier) * (last + discharge);
            })?;
        }
        let count = flow_file.map_or(0, Flows::count);
        let (mut flows, mut before) = (vec![Trace::default(); count], vec![0.0; count]);
        if let Some(file) = flow_file {
            file.read_back(|flow, time, [discharge]| {
                let earlier = std::mem::replace(&mut before[flow], time);
                flows[flow].add(span(flow, earlier), [earlier.next_up(), discharge]);
                flows[flow].add(span(flow, time), [time, discharge]);
            })?;
        }
        Ok(Self {
            gauges,
            sections,
            flows,
        })
    }

    /// For the summary: how each observed gauge differs from its measurements.
    pub fn fits(&self, job: &Job) -> Value {
        let observed = self
            .gauges
            .iter()
            .enumerate()
            .filter(|&(gauge, _)| !observed(job, gauge).is_empty());
        let entry = |(gauge, GaugeRecord { fit, .. }): (usize, &GaugeRecord)| {
            (
                job.plan.gauges[gauge].name.clone(),
                json!({ "rms": fit.rms(), "bias": fit.bias(), "count": fit.count }),
            )
        };
        Value::Object(observed.map(entry).collect())
    }
}
