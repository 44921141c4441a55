//! The steady temperature field in workpiece, chip and tool.
//!
//! The edge is at the origin. The work comes from the left at the cutting speed, turns at the shear plane, and slides
//! up the rake face as a rigid chip. Heat is set free evenly on the shear plane and on the contact, and finds its own
//! way from there: no partition is assumed. Three grids make the mesh: the layer that becomes the chip, whose rows
//! are streamlines; the work below it; and the tool.

mod solver;
mod spacing;

use super::Input::*;
use super::cut::{Outputs, Reader};
use super::mechanics::{Mechanics, Work};
use super::warning::Doubt;
use crate::{Error, Result};
use solver::{Medium, Problem, Vector};
use spacing::Spacing;

/// A field whose temperatures move by more than this share of their rise when the mesh is halved is doubted.
const MESH_TOLERANCE: f64 = 0.02;
/// The finest mesh has about 10⁵ nodes, which takes seconds.
const MOST_SPLIT: usize = 8;
/// Heat reaches upstream as exp(−x·V/K), so this many lengths K/V hold all of it that matters.
const REACH: f64 = 10.0;
/// The finest feature, as a share of the thinnest layer. The edge and the end of the contact are sharp corners.
const FINEST: f64 = 0.25;

type Point = (f64, f64);

/// A field ready to draw, in mm and °C.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    /// Each grid's columns, and its nodes row by row.
    pub(crate) grids: Vec<(usize, Vec<(Point, f64)>)>,
    /// The surfaces of work, chip and tool.
    pub(crate) outlines: Vec<Vec<Point>>,
    pub(crate) shear_plane: [Point; 2],
    /// A point in each of work, chip and tool, with its name.
    pub(crate) bodies: [(Point, &'static str); 3],
    /// The lower left and upper right corners of the part worth seeing.
    pub(crate) view: [Point; 2],
    /// Ambient, and the hottest node.
    pub(crate) range: (f64, f64),
}

struct Zone<'a> {
    mechanics: &'a Mechanics,
    work: &'a Work,
    contact: f64,
    clearance_angle: f64,
    tool_conductivity: f64,
    tool_length: f64,
}

/// A mesh, with the nodes of each grid row by row.
struct Mesh {
    problem: Problem,
    layer: Vec<Vec<usize>>,
    below: Vec<Vec<usize>>,
    tool: Vec<Vec<usize>>,
    shear_plane: Vec<usize>,
    contact: Vec<usize>,
}

struct Solved {
    mesh: Mesh,
    rises: Vec<f64>,
    /// The mean rises of the shear plane and the contact, and the greatest anywhere.
    summary: [f64; 3],
    /// The heat that leaves with the chip, with the work and through the tool, as shares of the cutting power.
    shares: [f64; 3],
}

fn combine(a: f64, first: Vector, b: f64, second: Vector) -> Vector {
    [a * first[0] + b * second[0], a * first[1] + b * second[1]]
}

impl Zone<'_> {
    /// How far ahead of the edge the shear plane meets the surface.
    fn lead(&self) -> f64 {
        self.mechanics.thickness / self.mechanics.shear_angle.tan()
    }

    /// A length that holds the shear plane and the contact.
    fn size(&self) -> f64 {
        self.contact.max(self.lead()).max(2.0 * self.mechanics.thickness)
    }

    fn mesh(&self, split: usize) -> Mesh {
        let Mechanics { speed, thickness, rake_angle, shear_angle, .. } = *self.mechanics;
        let (diffusion, size) = (self.work.diffusivity() / speed, self.size());
        let spacing = Spacing { finest: FINEST * diffusion.min(thickness / 10.0).min(self.contact / 10.0), split };
        let (forward, up_rake) = ([1.0, 0.0], [rake_angle.sin(), rake_angle.cos()]);
        let up_shear = [-shear_angle.cos(), shear_angle.sin()];
        let up_flank = [self.clearance_angle.cos(), self.clearance_angle.sin()];
        let moving = |speed: f64, direction: Vector| Medium {
            conductivity: self.work.conductivity,
            flow: direction.map(|part| part * speed * self.work.heat_capacity),
        };
        let (uncut, chip) = (moving(speed, forward), moving(self.mechanics.chip_speed(), up_rake));
        let upstream = 2.0 * size + REACH * diffusion / shear_angle.sin();
        let downstream = 2.0 * size + REACH * diffusion / self.mechanics.chip_ratio;
        let touching = spacing.between(self.contact);
        let mut problem = Problem::default();

        let (along, edge) = spacing.around(upstream, &touching, downstream);
        let across = spacing.between(thickness / shear_angle.sin());
        let layer = problem.grid(
            (along.len(), across.len()),
            |column, row| combine(along[column], if column < edge { forward } else { up_rake }, across[row], up_shear),
            |_, _| None,
            |column| if column < edge { uncut } else { chip },
        );
        // The same `upstream` gives the same nodes as far as the edge.
        let (along, _) = spacing.around(upstream, &[0.0], downstream);
        let down = spacing.away(size + (REACH * diffusion * (upstream + downstream)).sqrt());
        let below = problem.grid(
            (along.len(), down.len()),
            |column, row| [along[column], -down[row]],
            |column, row| (row == 0 && column <= edge).then(|| layer[0][column]),
            |_| uncut,
        );
        let beyond = spacing.away(self.tool_length - self.contact).into_iter().skip(1).map(|x| self.contact + x);
        let along: Vec<f64> = touching.iter().copied().chain(beyond).collect();
        let back = spacing.away(self.tool_length);
        let contact = layer[0][edge..edge + touching.len()].to_vec();
        let tool = problem.grid(
            (along.len(), back.len()),
            |column, row| combine(along[column], up_rake, back[row], up_flank),
            |column, row| contact.get(column).copied().filter(|_| row == 0),
            |_| Medium { conductivity: self.tool_conductivity, flow: [0.0; 2] },
        );

        problem.held = tool.iter().map(|row| row[along.len() - 1]).chain(tool[back.len() - 1].clone()).collect();
        let shear_plane: Vec<usize> = layer.iter().map(|row| row[edge]).collect();
        problem.heat(&shear_plane, self.mechanics.shear_flux());
        problem.heat(&contact, self.mechanics.friction_flux(self.contact));
        Mesh { problem, layer, below, tool, shear_plane, contact }
    }

    fn solve(&self, split: usize) -> Result<Solved> {
        let mesh = self.mesh(split);
        let solution = mesh.problem.solve().ok_or_else(|| {
            Error::new("the temperature field has no finite solution", "Check the inputs, or leave out `isotherms`.")
        })?;
        let Mechanics { speed, thickness, shear_energy, friction_energy, .. } = *self.mechanics;
        let power = (shear_energy + friction_energy) * speed * thickness;
        let carried = |by_chip: bool| {
            let in_chip = |side: &[usize; 2]| side.iter().any(|&node| mesh.problem.nodes[node][1] > 0.0);
            solution.carried.iter().filter(|(side, _)| in_chip(side) == by_chip).map(|(_, heat)| heat).sum::<f64>()
        };
        let shares = [carried(true), carried(false), solution.conducted].map(|heat| heat / power);
        let rises = solution.rises;
        let peak = rises.iter().copied().fold(0.0, f64::max);
        let summary = [mesh.problem.mean(&mesh.shear_plane, &rises), mesh.problem.mean(&mesh.contact, &rises), peak];
        Ok(Solved { mesh, rises, summary, shares })
    }

    fn picture(&self, solved: &Solved, ambient: f64) -> Field {
        let Mesh { problem, layer, below, tool, shear_plane, .. } = &solved.mesh;
        let point = |&node: &usize| (1e3 * problem.nodes[node][0], 1e3 * problem.nodes[node][1]);
        let grid = |rows: &Vec<Vec<usize>>| {
            (rows[0].len(), rows.iter().flatten().map(|node| (point(node), ambient + solved.rises[*node])).collect())
        };
        let machined = below[0].iter().skip_while(|&&node| node != shear_plane[0]);
        let outlines = vec![
            layer[layer.len() - 1].iter().map(point).collect(),
            machined.map(point).collect(),
            tool.iter().rev().map(|row| &row[0]).chain(&tool[0]).map(point).collect(),
        ];
        let size = 1e3 * self.size();
        let Mechanics { thickness, chip_ratio, rake_angle, .. } = *self.mechanics;
        let (half_chip, (sin, cos)) = (1e3 * thickness / chip_ratio / 2.0, rake_angle.sin_cos());
        let in_chip = (1.2 * size * sin - 1.5 * half_chip * cos, 1.2 * size * cos + 1.5 * half_chip * sin);
        let in_work = (-1e3 * self.lead() - 0.35 * size, -0.3 * size);
        Field {
            bodies: [(in_work, "work"), (in_chip, "chip"), ((1.25 * size, 0.7 * size), "tool")],
            grids: vec![grid(below), grid(layer), grid(tool)],
            outlines,
            shear_plane: [point(&shear_plane[0]), point(&shear_plane[shear_plane.len() - 1])],
            view: [(-1e3 * self.lead() - 0.4 * size, -0.35 * size), (1.5 * size, 1.5 * size)],
            range: (ambient, ambient + solved.summary[2]),
        }
    }
}

/// Solves the field, halves every cell until the temperatures settle, and reports the last.
pub(super) fn solve(
    cut: &mut Reader,
    mechanics: &Mechanics,
    work: &Work,
    contact: f64,
    refinement: usize,
) -> Result<(Outputs, Field)> {
    let tool_length = cut.or_rule(ToolLength, "10 mm, or five contact lengths if more", (5.0 * contact).max(0.01));
    if tool_length < 2.0 * contact {
        return Err(Error::new("`tool_length` is less than twice the chip's contact", "Lengthen it, or leave it out."));
    }
    let (clearance_angle, tool_conductivity) = (cut.or(ClearanceAngle, 8.0), cut.need(ToolConductivity)?);
    let zone = Zone { mechanics, work, contact, clearance_angle, tool_conductivity, tool_length };
    let (mut split, mut fine) = (refinement, zone.solve(refinement)?);
    let change = loop {
        split *= 2;
        let coarse = std::mem::replace(&mut fine, zone.solve(split)?);
        let change = coarse.summary.iter().zip(fine.summary).map(|(a, b)| (a / b - 1.0).abs()).fold(0.0, f64::max);
        if change <= MESH_TOLERANCE || 2 * split > MOST_SPLIT {
            break change;
        }
    };
    if change > MESH_TOLERANCE {
        cut.doubts.push(Doubt::CoarseMesh);
    }
    let ambient = cut.ambient();
    let outputs = Outputs(vec![
        ("field_shear_plane", "°C", ambient + fine.summary[0]),
        ("field_tool_face", "°C", ambient + fine.summary[1]),
        ("field_peak", "°C", ambient + fine.summary[2]),
        ("heat_to_chip", "%", 100.0 * fine.shares[0]),
        ("heat_to_work", "%", 100.0 * fine.shares[1]),
        ("heat_to_tool", "%", 100.0 * fine.shares[2]),
        ("energy_error", "%", 100.0 * (fine.shares.iter().sum::<f64>() - 1.0).abs()),
        ("mesh_change", "%", 100.0 * change),
    ]);
    Ok((outputs, zone.picture(&fine, ambient)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Jaeger's band source of length 1 on a half-space that moves at `peclet`·K, with q = k = 1. The mean rise under it
    /// and the rise at its middle come from his integral of exp·K₀, by tests/thermal/reference.py.
    #[test]
    fn a_moving_band_source_matches_jaeger_on_square_and_skewed_meshes() {
        for (peclet, mean, middle) in
            [(2.0, 0.560833, 0.606559), (20.0, 0.172511, 0.182722), (400.0, 0.0376779, 0.0399440)]
        {
            for skew in [0.0, 2.0] {
                let spacing = Spacing { finest: FINEST * f64::min(1.0 / peclet, 0.1), split: 2 };
                let band = spacing.between(1.0);
                let far = 2.0 + (1.0 + skew) * REACH / peclet;
                let (along, start) = spacing.around(far, &band, far);
                let down = spacing.away((REACH * 2.0 * far / peclet).sqrt());
                let mut problem = Problem::default();
                let grid = problem.grid(
                    (along.len(), down.len()),
                    |column, row| [along[column] - skew * down[row], -down[row]],
                    |_, _| None,
                    |_| Medium { conductivity: 1.0, flow: [peclet, 0.0] },
                );
                let heated = &grid[0][start..start + band.len()];
                problem.heat(heated, 1.0);
                let rises = problem.solve().unwrap().rises;
                let errors =
                    [problem.mean(heated, &rises) / mean - 1.0, rises[heated[heated.len() / 2]] / middle - 1.0];
                println!("Peclet number {peclet}, skew {skew}: errors {errors:.4?}");
                assert!(errors.iter().all(|error| error.abs() < 0.01), "{peclet}, {skew}: {errors:?}");
            }
        }
    }
}
