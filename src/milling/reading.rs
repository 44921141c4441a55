//! Cuts from named values: the rows of a table, or a point that was typed.

use super::{Cut, Direction};
use crate::units::Quantity::{self, *};
use crate::units::{Named, Recipe, find_quantity};
use crate::{Error, Result, Table, words};

const GEOMETRY: [Quantity; 5] = [Diameter, Teeth, Depth, Width, FeedPerTooth];
/// A feed that was rounded for the table may differ by this share from the one that `vf` gives.
const SAME_FEED: f64 = 0.05;

/// How to get a cut from a list of values.
pub(super) struct Reader {
    /// In the order of `GEOMETRY`.
    geometry: Vec<Recipe>,
    spindle_speed: Option<Recipe>,
    /// The feed by another way, where there are two.
    tied_feed: Option<Recipe>,
}

impl Reader {
    pub(super) fn new(given: &[Named]) -> Result<Self> {
        // Never by a name in another letter case, which would take the force `Fz` for the feed.
        let find = |quantity| match find_quantity(quantity, given)? {
            Some((at, scale)) => Ok(Some(Recipe::Given { at, scale, offset: 0.0 })),
            None => Recipe::tied(quantity, 1.0, given),
        };
        let found = GEOMETRY.into_iter().map(find).collect::<Result<Vec<_>>>()?;
        let missing = GEOMETRY.iter().zip(&found).filter(|(_, it)| it.is_none()).map(|(quantity, _)| quantity.symbol());
        let missing = words::quoted(missing);
        let geometry = found.into_iter().collect::<Option<_>>().ok_or_else(|| {
            Error::new(
                format!("milling needs {missing}, which is not among {}", words::quoted(given.iter().map(|it| it.0))),
                "Give the cutter's diameter `D` and teeth `z`, the axial depth `ap`, the radial depth `ae`, and `fz` \
                 or both `n` and `vf`. A study takes what never varies under [conditions].",
            )
        })?;
        Ok(Self { geometry, spindle_speed: find(SpindleSpeed)?, tied_feed: Recipe::tied(FeedPerTooth, 1.0, given)? })
    }

    /// The positions of the values that it reads.
    pub(super) fn sources(&self) -> Vec<usize> {
        self.geometry.iter().chain(&self.spindle_speed).chain(&self.tied_feed).flat_map(Recipe::sources).collect()
    }

    /// `None` if a value is missing.
    pub(super) fn cut(
        &self,
        given: impl Fn(usize) -> Result<Option<f64>>,
        direction: Option<Direction>,
    ) -> Result<Option<Cut>> {
        let values = self.geometry.iter().map(|recipe| recipe.apply(&given)).collect::<Result<Option<Vec<f64>>>>()?;
        let Some(&[diameter, teeth, depth, width, feed]) = values.as_deref() else { return Ok(None) };
        let optional = |recipe: &Option<Recipe>| recipe.as_ref().map_or(Ok(None), |it| it.apply(&given));
        let spindle_speed = optional(&self.spindle_speed)?;
        let cut = Cut { diameter, teeth, depth, width, feed, spindle_speed, direction }.checked()?;
        match optional(&self.tied_feed)?.filter(|tied| (tied / feed - 1.0).abs() > SAME_FEED) {
            Some(tied) => Err(Error::new(
                format!("`fz` is {}, and the other feed makes it {}", words::short(feed), words::short(tied)),
                "Correct one of them: f = z·fz, and vf = n·z·fz.",
            )),
            None => Ok(Some(cut)),
        }
    }

    /// The cut of each of these rows. `direction` is for those whose column `direction` names none.
    pub(super) fn rows(&self, table: &Table, rows: &[usize], direction: Option<Direction>) -> Result<Vec<Option<Cut>>> {
        let column = table.find("direction")?;
        let one = |row: usize| {
            let word = column.and_then(|it| table.label(row, it)).filter(|it| !it.to_lowercase().starts_with("slot"));
            let unknown = |word| Error::new(format!("`{word}` is no direction of milling"), "Write up, down or slot.");
            let own = word.map(|word| Direction::parse(&word).ok_or_else(|| unknown(word))).transpose()?;
            self.cut(|column| table.number(row, column), own.or(direction))
        };
        rows.iter().map(|&row| one(row).map_err(|error| error.in_file(&table.file).at_line(table.lines[row]))).collect()
    }
}
