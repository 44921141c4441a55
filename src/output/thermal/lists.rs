//! The inputs and the materials that a case file may name, each as JSON and as text.

use serde_json::{Value, json};

use crate::output::grid::Grid;
use crate::thermal::Input;
use crate::thermal::materials::{TOOLS, WORK};
use crate::words::{short, significant};

pub(crate) fn keys() -> (Value, String) {
    let mut grid = Grid::new(["key", "unit", "least", "most", "meaning"]).left(1).left(4);
    let mut keys = Vec::new();
    for input in Input::ALL {
        let (key, unit, (min, max), meaning) = (input.key(), input.unit(), input.range(), input.meaning());
        grid.row([key, unit.unwrap_or_default(), &short(min), &short(max), meaning]);
        keys.push(json!({"key": key, "unit": unit, "min": min, "max": max, "meaning": meaning}));
    }
    (json!({"keys": keys, "warnings": []}), grid.to_string())
}

pub(crate) fn materials() -> (Value, String) {
    let mut grid =
        Grid::new(["key", "name", "material", "k [W/(m·K)]", "ρC [MJ/(m³·K)]", "source"]).left(1).left(2).left(5);
    for (key, materials) in [("work", WORK), ("tool", TOOLS)] {
        for material in materials {
            let capacity = material.heat_capacity.map_or(String::new(), |capacity| significant(capacity / 1e6, 3));
            grid.row([
                key,
                material.name,
                material.description,
                &short(material.conductivity),
                &capacity,
                material.source,
            ]);
        }
    }
    (json!({"work": WORK, "tool": TOOLS, "warnings": []}), grid.to_string())
}
