//! A few work and tool materials, each with the source of its properties.

use serde::Serialize;

use crate::{Error, Result, words};

#[derive(Debug, Serialize)]
pub(crate) struct Material {
    pub(crate) name: &'static str,
    pub(crate) description: &'static str,
    /// W/(m·K).
    pub(crate) conductivity: f64,
    /// Density times specific heat, J/(m³·K). The tool is steady and still, so it needs none.
    pub(crate) heat_capacity: Option<f64>,
    pub(crate) source: &'static str,
}

const FREECAD: &str = "FreeCAD's material library";
const PCBN: &str = "Kryzhanivskyy et al., Procedia CIRP 31 (2015) 489";
const ASSUMED: &str = "assumed; not checked against a source";

const fn work(name: &'static str, description: &'static str, properties: [f64; 2], source: &'static str) -> Material {
    Material { name, description, conductivity: properties[0], heat_capacity: Some(properties[1]), source }
}

const fn tool(name: &'static str, description: &'static str, conductivity: f64, source: &'static str) -> Material {
    Material { name, description, conductivity, heat_capacity: None, source }
}

pub(crate) const WORK: &[Material] = &[
    work("al6061-t6", "aluminium 6061-T6", [167.0, 2700.0 * 896.0], FREECAD),
    work("steel", "generic steel (CalculiX-Steel)", [43.0, 7900.0 * 590.0], FREECAD),
    work("ti6al4v", "titanium Ti-6Al-4V", [6.7, 4430.0 * 553.0], FREECAD),
    work(
        "aisi316",
        "stainless steel 316 at 500 °C",
        [22.9, 7731.0 * 569.0],
        "MOOSE's ThermalSS316Properties, after Mills",
    ),
    work("x18h9t", "stainless steel X18H9T", [22.6, 22.6 / 5e-6], ASSUMED),
];

pub(crate) const TOOLS: &[Material] = &[
    tool("bk8", "cemented carbide BK8", 54.4, ASSUMED),
    tool("pcbn", "PCBN with a high cBN content", 110.0, PCBN),
    tool("pcbn-binderless", "binderless PCBN", 190.0, PCBN),
];

/// The material of this name, whatever its letter case, spaces and hyphens.
pub(crate) fn find(among: &'static [Material], name: &str) -> Result<&'static Material> {
    let plain = |name: &str| name.to_lowercase().replace([' ', '-', '_'], "");
    among.iter().find(|material| plain(material.name) == plain(name)).ok_or_else(|| {
        let names: Vec<&str> = among.iter().map(|material| material.name).collect();
        let remedy =
            format!("{} For another, give its properties as numbers.", words::suggest(name, "materials", &names));
        Error::new(format!("there is no material `{name}`"), remedy)
    })
}
