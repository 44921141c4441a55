//! `notebooks-output/`: the papers' results beside ours, as Markdown pages with SVG figures.
//!
//! Every number is rounded, and figures are on a grid of quarter pixels, so the bytes are the same on every machine.

mod boring;
mod turning;

use super::chart::{Chart, Panels};
use crate::Result;

/// A file's path inside the folder, and its bytes.
pub(crate) type File = (String, Vec<u8>);

const INDEX: &str = "# The papers, reproduced

Each page sets a paper's printed values beside cutfit's, and gives the reason for any difference.

| page | paper | what it covers |
|---|---|---|
| [Torque in boring](boring-torque/README.md) | Vlase, Ghionea, Nita and Dimache | the five-equation system, the margins, table 4, figures 3–8 |
| [Fluids and the best cut](x18h9t-turning/README.md) | Bogouslavskiy, Ivchenko and Okoulik | the temperature laws, K_o, the feasible region, sweeps of depth and tool life |
| [Temperature from forces](thermal/README.md) | Bogouslavskiy and Ivchenko; Milfelner and Čuš | the heat balance, the shear plane, Kronenberg's groups |

These pages are generated from the built-in datasets. Do not edit them: a test fails unless they are what this command writes.

```sh
cutfit reproduce --out notebooks-output
```
";

/// Pages that set the papers' printed values beside cutfit's: each file's path within their folder, and its bytes.
pub fn reproduce() -> Result<Vec<(String, Vec<u8>)>> {
    Ok([vec![("README.md".into(), INDEX.into())], boring::page()?, turning::page()?, super::thermal::pages()?].concat())
}

/// One page, in a folder of its own with its figures.
struct Page {
    folder: &'static str,
    blocks: Vec<String>,
    figures: Vec<File>,
}

impl Page {
    fn new(folder: &'static str) -> Self {
        Self { folder, blocks: Vec::new(), figures: Vec::new() }
    }

    fn text(&mut self, block: impl Into<String>) {
        self.blocks.push(block.into());
    }

    fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        self.text(super::markdown::table(header, rows).trim_end());
    }

    /// Charts two to a row, as wide as a repository's page.
    fn figure(&mut self, name: &str, caption: &str, plot_height: u32, charts: impl IntoIterator<Item = Chart>) {
        let charts = charts.into_iter().map(|chart| chart.size(440, plot_height)).collect();
        self.figures.push((format!("{}/{name}.svg", self.folder), Panels::new(charts, 2).to_svg().into_bytes()));
        self.text(format!("![{caption}]({name}.svg)"));
    }

    fn into_files(mut self) -> Vec<File> {
        self.figures.insert(0, (format!("{}/README.md", self.folder), (self.blocks.join("\n\n") + "\n").into_bytes()));
        self.figures
    }
}
