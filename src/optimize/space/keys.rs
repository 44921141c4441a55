//! The keys of `[fixed]`, `[range]` and `[steps]`, as entries in standard units.

use super::{Entry, Space};
use crate::optimize::job::{Settings, positive};
use crate::units::Quantity::{self, InnerDiameter};
use crate::units::split_header;
use crate::{Error, Result};

impl Space {
    pub(super) fn read(&mut self, settings: &Settings) -> Result<()> {
        let twice =
            |key: &str| Error::new(format!("`{key}` is both fixed and free, or is given twice"), "Keep one of them.");
        for (key, &value) in &settings.fixed {
            let (entry, scale) = self.declare(key)?;
            // A drill starts from no hole at all, and a linear term may be anything.
            let value = match entry.quantity {
                Some(InnerDiameter) if value == 0.0 => value,
                None if value.is_finite() => value,
                _ => positive(key, value)?,
            };
            if entry.fixed.replace(value * scale).is_some() {
                return Err(twice(key));
            }
        }
        for (key, ends) in &settings.range {
            let (entry, scale) = self.declare(key)?;
            let (low, high) = match ends[..] {
                [low, high] if 0.0 <= low && low <= high && high > 0.0 && low.is_finite() => {
                    (low * scale, high * scale)
                }
                _ => {
                    return Err(Error::new(
                        format!("the range of `{key}` is not a low and a high positive number"),
                        "Give its two ends, the low one first.",
                    ));
                }
            };
            if entry.fixed.is_some() || entry.range.replace((low, high)).is_some() {
                return Err(twice(key));
            }
        }
        for (key, steps) in &settings.steps {
            let (entry, scale) = self.declare(key)?;
            if entry.fixed.is_some() || !entry.steps.is_empty() {
                return Err(twice(key));
            }
            entry.steps = steps.iter().map(|step| Ok(positive(key, *step)? * scale)).collect::<Result<_>>()?;
            entry.steps.sort_by(f64::total_cmp);
            entry.steps.dedup();
            if steps.is_empty() {
                return Err(Error::new(format!("`{key}` has no steps"), "List them, as in [112, 160, 224]."));
            }
        }
        Ok(())
    }

    /// The entry for a key, and the factor to its unit.
    fn declare(&mut self, key: &str) -> Result<(&mut Entry, f64)> {
        let (name, unit) = split_header(key);
        let meaning = self.identify((&name, unit.as_deref()))?;
        let at = match meaning {
            Some(meaning) => self.place(meaning.quantity),
            None => {
                self.entries.iter().position(|entry| entry.name == name && entry.quantity.is_none()).unwrap_or_else(
                    || {
                        self.entries.push(Entry { name, unit, ..Entry::default() });
                        self.entries.len() - 1
                    },
                )
            }
        };
        Ok((&mut self.entries[at], meaning.map_or(1.0, |meaning| meaning.scale)))
    }

    pub(super) fn place(&mut self, quantity: Quantity) -> usize {
        self.entries.iter().position(|entry| entry.quantity == Some(quantity)).unwrap_or_else(|| {
            let (name, unit) = (quantity.symbol().into(), Some(quantity.unit().into()));
            self.entries.push(Entry { name, unit, quantity: Some(quantity), ..Entry::default() });
            self.entries.len() - 1
        })
    }
}
