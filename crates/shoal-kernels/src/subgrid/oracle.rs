//! The same step, one edge and one cell at a time, written to be read.
//!
//! The flux is that of Harten, Lax and van Leer (1983), on the wet areas of Casulli (2009).

use super::{
    Cell, CellRange, CellShape, CellStep, EdgeJob, EdgeStep, Exchange, LEAST_DRY_SHARE,
    MOST_RELAXED, MOST_SPEED_UP, Strain, TINY, Transfer,
};
use crate::{Physics, Record};

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(super) fn sweep_edges(
    physics: Physics,
    step: &EdgeStep,
    jobs: &[EdgeJob],
    first: usize,
    exchanges: &mut [Exchange],
) -> f64 {
    let mut courant = 0.0_f64;
    for job in jobs {
        let new = edge(physics, step, job);
        for side in 0..2 {
            exchanges[job.edge as usize - first].add(
                side,
                bytemuck::cast(new.sides[side]),
                job,
                step,
            );
            let cell = &step.cells[job.cells[side] as usize];
            courant = courant.max(new.sides[side].spread_sweep / step.dt * cell.step_per_area);
        }
    }
    courant
}

fn edge(
    Physics {
        gravity, dry_depth, ..
    }: Physics,
    step: &EdgeStep,
    job: &EdgeJob,
) -> Exchange {
    let (shape, table) = (
        &step.shapes[job.edge as usize],
        &step.tables[job.edge as usize],
    );
    let cells = job.cells.map(|cell| &step.cells[cell as usize]);
    let is_wet = cells.map(|cell| cell.level - table.low > dry_depth);
    let if_wet = |side: usize, value: f64| if is_wet[side] { value } else { 0.0 };
    if is_wet == [false; 2] {
        return Exchange::default();
    }
    let is_wall = shape.inverse_gap == 0.0;

    // 1. Each level is carried to the edge along its slope, by at most half the jump.
    let heads = [0, 1].map(|side| if_wet(side, cells[side].level - table.low));
    let rises = [0, 1].map(|side| {
        let half = 0.5 * (heads[1 - side] - heads[side]);
        if_wet(
            side,
            dot(cells[side].slope, shape.arms[side]).clamp(half.min(0.0), half.max(0.0)),
        )
    });
    let at_edge = [0, 1].map(|side| heads[side] + rises[side]);
    let sections @ [a, b] = at_edge.map(|head| table.at_level(table.low + head));

    // 2. HLL on the areas, with each velocity shared out by Manning's law.
    let shares =
        [0, 1].map(|side| (sections[side].speed * cells[side].resistance).min(MOST_SPEED_UP));
    let mut normal = [0, 1].map(|side| dot(cells[side].velocity, shape.normal) * shares[side]);
    if is_wall {
        normal[1] = -normal[0];
    }
    let (area, width) = (a.size.max(b.size), a.width.max(b.width));
    let celerity = (gravity * area / width).sqrt();
    let slow = (normal[0].min(normal[1]) - celerity).min(0.0);
    let fast = (normal[0].max(normal[1]) + celerity).max(0.0);
    let weights = [fast, -slow].map(|speed| speed / (fast - slow));
    let diffusion = fast * weights[1];
    let carried = weights[0] * a.size * normal[0] + weights[1] * b.size * normal[1];
    let limiting = (0..2).filter(|&side| is_wet[side] && !step.is_probe);
    let storage = limiting.fold(f64::INFINITY, |least, side| {
        least.min(cells[side].storage_rate)
    });
    let most_diffusion = MOST_RELAXED * storage / width;
    let stiffness = (0.5 * celerity / most_diffusion).max(1.0);
    let flow = carried + diffusion.min(most_diffusion) * (a.size - b.size);

    // 3. Diffusion carries no more downhill than Manning's law, and no cell gives more than it may.
    let drop = cells[0].level - cells[1].level;
    let between = table.at_level(table.low + 0.5 * (heads[0] + heads[1]));
    let by_manning = between.size * between.speed * (drop.abs() * shape.inverse_gap).sqrt();
    let wanted = match drop > 0.0 {
        _ if is_wall => 0.0,
        true => flow.min(by_manning.max(carried)),
        false => flow.max((-by_manning).min(carried)),
    };
    let giver = usize::from(wanted < 0.0);
    let wanted = if_wet(giver, wanted);
    let flow = match step.is_probe {
        true => wanted,
        false => wanted
            .abs()
            .min(cells[giver].allowances[usize::from(job.faces[giver])])
            .copysign(wanted),
    };

    // 4. The pressure is split by the same weights, and momentum rides upwind on the volume. A force counts
    // by the share of the velocity that it acts on, so that it does the work that the levels lose.
    let weight = 0.5 * gravity * (a.size + b.size);
    let common = a.size.min(b.size);
    let viscous = diffusion * common * (normal[1] - normal[0]);
    let speed = normal[0].abs().max(normal[1].abs());
    let sides = [0, 1].map(|side| {
        let (other, sign) = (1 - side, [1.0, -1.0][side]);
        let pressure = weight * (weights[other] * (at_edge[other] - at_edge[side]) + rises[side]);
        let inflow = (-sign * flow).max(0.0);
        let push = |k: usize| {
            let brought = inflow * (cells[other].velocity[k] - cells[side].velocity[k]);
            step.dt * (sign * shares[side] * (viscous - pressure) * shape.normal[k] + brought)
        };
        Transfer {
            outflow: sign * flow * step.dt,
            push: [push(0), push(1)],
            wanted: (sign * wanted * step.dt).max(0.0),
            sole_inertia: step.dt * celerity * common * shares[side].powi(2) * stiffness,
            inertia: step.dt
                * celerity
                * area
                * shares[side].max(shares[side].powi(2))
                * (stiffness - 0.5),
            sweep: step.dt * 0.5 * width * (celerity + speed),
            spread_sweep: step.dt
                * 0.5
                * ((gravity * area * shape.length).sqrt() + shape.length * speed),
        }
    });
    Exchange { sides }
}

pub(super) fn sweep_cells(
    physics: Physics,
    step: &CellStep,
    list: &[u32],
    supplies: Option<&[Record]>,
    range: &mut CellRange,
) -> Strain {
    let mut most = Strain::default();
    for (k, &index) in list.iter().enumerate() {
        let supply = supplies.map_or([0.0; 4], |supplies| supplies[k]);
        let own = update(
            physics,
            step,
            index as usize,
            supply,
            &mut range.cells[index as usize - range.first],
        );
        most = most.max(own);
    }
    most
}

fn update(
    physics: Physics,
    step: &CellStep,
    index: usize,
    supply: Record,
    cell: &mut Cell,
) -> Strain {
    let Physics {
        gravity,
        dry_depth,
        coriolis,
    } = physics;
    let CellShape {
        area,
        hollows,
        runoff,
        rate_per_speed,
    } = step.shapes[index];
    let (dt, old) = (step.dt, *cell);
    let [mut added, force @ .., onto_sheet] = supply;

    // 1. What the three edges have done.
    let transfers =
        step.sides[index].map(|side| step.exchanges[side as usize / 2].sides[side as usize % 2]);
    let sum = |part: &dyn Fn(&Transfer) -> f64| transfers.iter().map(part).sum::<f64>();

    // 2. Rain on the dry part joins the sheet, which runs to the pool by Manning's law.
    if let Some(rain) = step.rain {
        let dry_share = (1.0 - old.wet_area / area).max(0.0);
        let sheet = (old.sheet + rain * area * dry_share + onto_sheet).max(0.0);
        let spread = dry_share.max(LEAST_DRY_SHARE);
        let free = (sheet - hollows * dry_share).max(0.0);
        let pace = dt * runoff * (free / (area * spread)).powf(2.0 / 3.0) / spread;
        cell.sheet = sheet - free * pace / (1.0 + pace);
        added += rain * area * (1.0 - dry_share) + (sheet - cell.sheet);
    }
    cell.pool = (old.pool + added - sum(&|transfer| transfer.outflow)).max(0.0);

    // 3. The level, from the table.
    let water = step.tables[index].at_size(cell.pool);
    (cell.level, cell.wet_area, cell.resistance) = (water.level, water.width, water.speed.recip());
    cell.highest = old.highest.max(cell.level);

    // 4. The velocity. A pool that is small beside its edges has the inertia that its step needs.
    let mass = cell
        .pool
        .max(cell.least_inertia(area, transfers.each_ref()))
        .max(TINY);
    let [x, y] = [0, 1].map(|k| {
        let push = force[k] + sum(&|transfer| transfer.push[k]) - added.max(0.0) * old.velocity[k];
        old.velocity[k] + push / mass
    });
    let turn = 0.5 * coriolis * dt * cell.pool / mass;
    let [x, y] = [x + turn * old.velocity[1], y - turn * old.velocity[0]];
    let new = [x + turn * y, y - turn * x].map(|part| part / (1.0 + turn * turn));
    let friction = cell.resistance.powi(2);
    let drag = dt * gravity * friction * cell.pool / mass;
    let is_wet = f64::from(cell.pool > dry_depth * cell.wet_area);
    let [u, v] =
        new.map(|part| is_wet * part / (0.5 + (0.25 + drag * new[0].hypot(new[1])).sqrt()));
    let acceleration = [
        force[0] / (mass * dt) + coriolis * v,
        force[1] / (mass * dt) - coriolis * u,
    ];
    cell.velocity = [u, v];
    cell.slope = [0, 1]
        .map(|k| is_wet * acceleration[k] / gravity - friction * u.hypot(v) * cell.velocity[k]);

    // 5. The limits on the next step.
    cell.prepare(dt, area, transfers.map(|transfer| transfer.wanted));
    cell.filling = gravity * (cell.pool - old.pool) / area * rate_per_speed.powi(2);
    Strain {
        courant: sum(&|transfer| transfer.spread_sweep) / area,
        filling: cell.filling * dt * dt,
    }
}
