//! Reading the present state at a point, whatever the scheme.

use shoal::{Pixel, Simulation, SubgridCell};

use crate::point::{Element, Point, Reading};

/// Reads a simulation at one point, as a gauge does.
pub struct Probe {
    pub(crate) local_element: usize,
    site: Site,
}

/// What is fixed about a probe's point.
enum Site {
    /// Among nodes, with the ground's elevation.
    Nodal(Point, f64),
    Subgrid(Pixel),
}

impl Probe {
    /// `local_element` indexes [`Simulation::elements`], and `reference` is `[r, s]` within it.
    pub fn new(simulation: &Simulation, local_element: usize, reference: [f64; 2]) -> Self {
        Reader::new(simulation, local_element).probe(reference)
    }

    /// The present state of the simulation that the probe was made for.
    pub fn read(&self, simulation: &Simulation) -> Reading {
        Reader::new(simulation, self.local_element).read(self)
    }
}

/// One of a rank's own elements as it is now, ready to be read at many points.
pub(crate) struct Reader<'a> {
    simulation: &'a Simulation,
    local: usize,
    element: Element<'a>,
    cell: Option<SubgridCell<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(simulation: &'a Simulation, local: usize) -> Self {
        Self {
            simulation,
            local,
            element: Element::of(simulation, local),
            cell: simulation.subgrid_cell(local),
        }
    }

    pub fn probe(&self, reference: [f64; 2]) -> Probe {
        let site = match &self.cell {
            Some(cell) => Site::Subgrid(cell.pixel(reference)),
            None => Site::Nodal(
                Point::new(self.simulation.operators(), reference),
                self.simulation.bed_at(self.local, reference),
            ),
        };
        Probe {
            local_element: self.local,
            site,
        }
    }

    pub fn read(&self, probe: &Probe) -> Reading {
        match (&probe.site, &self.cell) {
            (Site::Nodal(point, ground), _) => self.element.read_over(point, *ground),
            (Site::Subgrid(pixel), Some(cell)) => Reading::of(cell.now(pixel)),
            (Site::Subgrid(_), None) => {
                panic!("the probe was made for a simulation of another scheme")
            }
        }
    }

    /// The depth at a point that is read only once, where the ground is at this elevation.
    pub fn depth_over(&self, point: &Point, ground: f64) -> f64 {
        match &self.cell {
            Some(cell) if cell.has_been_wet() => cell.now(&cell.pixel(point.position)).h,
            Some(_) => 0.0,
            None => self.element.depth_over(point, ground),
        }
    }

    /// The reading over the element's own bed, which for a `subgrid` cell is its lowest point.
    pub fn read_field(&self, point: &Point) -> Reading {
        match &self.cell {
            Some(cell) => Reading::of(cell.pool()),
            None => self.element.read(point),
        }
    }
}
