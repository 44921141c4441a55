//! The inputs and the materials that a case file may name, each as JSON and as text.

use serde_json::{Value, json};

use crate::output::grid::Grid;
use crate::thermal::Input;
use crate::thermal::materials::{TOOLS, WORK};
use crate::words::{short, significant};

/// A list that serialises as the command's JSON, and displays as its text.
#[derive(Debug, Clone, serde::Serialize)]
#[serde(transparent)]
pub struct Listing {
    data: Value,
    #[serde(skip)]
    text: String,
}

impl std::fmt::Display for Listing {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl crate::ThermalCase {
    /// The inputs that a case may give, with their units and ranges.
    pub fn keys() -> Listing {
        let mut grid = Grid::new(["key", "unit", "least", "most", "meaning"]).left(1).left(4);
        let mut keys = Vec::new();
        for input in Input::ALL {
            let (key, unit, (min, max), meaning) = (input.key(), input.unit(), input.range(), input.meaning());
            grid.row([key, unit.unwrap_or_default(), &short(min), &short(max), meaning]);
            keys.push(json!({"key": key, "unit": unit, "min": min, "max": max, "meaning": meaning}));
        }
        Listing { data: json!({"keys": keys, "warnings": []}), text: grid.to_string() }
    }

    /// The built-in materials, with their sources.
    pub fn materials() -> Listing {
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
        Listing { data: json!({"work": WORK, "tool": TOOLS, "warnings": []}), text: grid.to_string() }
    }
}
