//! The names, units and rates of a tree's vectors, from their attributes and from the values beside them.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::tree::{Content, Node, Tree, child};
use crate::Result;
use crate::input::formats::vectors::{Pace, Store, Vector, Visit};
use crate::input::header::settings::{StatedTime, is_among, plain_key};
use crate::input::header::{Heading, is_unit};
use crate::input::time::column::is_time_name;

const UNIT_KEYS: &str = "unit units unitstring yunit yunits";
const NAME_KEYS: &str =
    "columns columnnames colheaders names labels header headers channels channelnames variablenames";
/// Names that say nothing, as in Simulink's `signals(2).values`, and the keys of a better one beside them.
const PLAIN_NAMES: &str = "values value data y";
const LABEL_KEYS: &str = "label name title";

type Path = Vec<String>;

/// The store of a tree's vectors.
pub(super) struct Columns<'a> {
    tree: &'a Tree,
    store: Box<dyn Store + 'a>,
    /// For each vector: its column in `store`, and how its numbers are packed.
    columns: Vec<(usize, Packing)>,
    lists: IndexMap<Path, Vec<String>>,
    /// The lists that give names or units.
    used: HashSet<Path>,
}

/// The attributes of the NetCDF Climate and Forecast conventions.
#[derive(Clone, Copy)]
struct Packing {
    fill: Option<f64>,
    line: Option<(f64, f64)>,
}

impl Node {
    fn attribute(&self, keys: &str) -> Option<&[String]> {
        self.attributes.iter().find(|(key, _)| is_among(&plain_key(key), keys)).map(|(_, values)| &values[..])
    }

    fn packing(&self) -> Packing {
        let number = |key| self.attribute(key)?.first()?.parse::<f64>().ok();
        let (scale, offset) = (number("scalefactor"), number("addoffset"));
        Packing {
            fill: number("fillvalue"),
            line: scale.or(offset).map(|_| (scale.unwrap_or(1.0), offset.unwrap_or(0.0))),
        }
    }

    fn settings(&self) -> Vec<(String, String)> {
        self.attributes.iter().filter_map(|(key, values)| Some((key.clone(), values.first()?.clone()))).collect()
    }
}

impl<'a> Columns<'a> {
    /// The vectors at or under `within`, and the times above it.
    pub(super) fn of(tree: &'a Tree, within: &[String], store: Box<dyn Store + 'a>) -> (Vec<Vector>, Self) {
        let mut this = Self { tree, store, columns: Vec::new(), lists: tree.lists(), used: HashSet::new() };
        let (mut beside, mut settings) = (HashMap::<Path, Vec<Path>>::new(), HashMap::<&[String], Vec<_>>::new());
        for path in this.lists.keys().filter(|path| !path.is_empty()) {
            beside.entry(path[..path.len() - 1].to_vec()).or_default().push(path.clone());
        }
        for node in &tree.nodes {
            match (&node.content, node.path.split_last()) {
                (Content::Group, _) => settings.entry(&node.path).or_default().extend(node.settings()),
                (Content::Texts(texts), Some((key, owners))) if texts.len() == 1 => {
                    let unit = node.attribute(UNIT_KEYS).map_or(String::new(), <[String]>::concat);
                    settings.entry(owners).or_default().push((key.clone(), format!("{} {unit}", texts[0])));
                }
                _ => {}
            }
        }
        let rates: HashMap<_, _> =
            settings.into_iter().map(|(path, all)| (path, StatedTime::read(&all).rate)).collect();
        let mut vectors = Vec::new();
        for node in &tree.nodes {
            let (&Content::Numbers { first, width, length }, Some((name, owners))) =
                (&node.content, node.path.split_last())
            else {
                continue;
            };
            if !(node.path.starts_with(within) || (within.starts_with(owners) && is_time_name(name))) {
                continue;
            }
            let inherited = || (0..=owners.len()).rev().find_map(|depth| rates.get(&owners[..depth])?.clone());
            let stated = StatedTime::read(&node.settings()).rate.or_else(inherited);
            let beside = beside.get(owners).map_or(&[][..], Vec::as_slice);
            let (names, units) = (this.names(node, width, beside), this.units(node, width, beside));
            for column in 0..width {
                let (own, owners) = match (&names, width) {
                    (None, 1) => (name.clone(), owners),
                    (Some(names), 1) => (names[0].clone(), owners),
                    (names, _) => (
                        names.as_ref().map_or(format!("c{}", column + 1), |names| names[column].clone()),
                        &node.path[..],
                    ),
                };
                // One unit for several columns is not that of their time.
                let unit = units.as_ref().and_then(|units| match &units[..] {
                    [only] => Some(only).filter(|_| width == 1 || !is_time_name(&own)),
                    each => each.get(column),
                });
                let mut heading = Heading::new(column, &own, unit.map(String::as_str));
                if !owners.is_empty() {
                    heading.header = tree.spell(&child(owners, &heading.name));
                }
                vectors.push(Vector {
                    owners: owners.to_vec(),
                    paces: Vec::from_iter(stated.as_ref().map(|it| Pace { from: 0, start: it.start, rate: it.rate })),
                    pace_key: stated.as_ref().map(|it| it.key.clone()).unwrap_or_default(),
                    ..Vector::new(heading, length)
                });
                this.columns.push((first + column, node.packing()));
            }
        }
        (vectors, this)
    }

    /// Of the lists `beside` an array, the one that `suits` and whose name starts most like the array's.
    fn take_list(
        &mut self,
        node: &Node,
        beside: &[Path],
        suits: impl Fn(&str, &[String]) -> bool,
    ) -> Option<Vec<String>> {
        let name = node.path.last()?;
        let shared = |path: &&Path| {
            path.last().map_or(0, |own| own.chars().zip(name.chars()).take_while(|(a, b)| a == b).count())
        };
        let path = beside
            .iter()
            .filter(|path| path.last().is_some_and(|key| suits(key, &self.lists[*path])))
            .max_by_key(shared)?;
        self.used.insert(path.clone());
        Some(self.lists[path].clone())
    }

    fn names(&mut self, node: &Node, width: usize, beside: &[Path]) -> Option<Vec<String>> {
        let name = node.path.last()?;
        // pandas keeps a frame's index so.
        if let ("axis1", Some([held])) = (name.as_str(), node.attribute("kind")) {
            let own = node.attribute("name").and_then(<[String]>::first).filter(|own| !own.starts_with("N."));
            return Some(vec![
                own.cloned().unwrap_or(if held.starts_with("datetime") { "time" } else { "index" }.into()),
            ]);
        }
        let items = name.strip_suffix("_values").map(|block| format!("{block}_items"));
        let suits = |key: &str, list: &[String]| {
            let of_one = is_among(&name.to_lowercase(), PLAIN_NAMES) && is_among(&plain_key(key), LABEL_KEYS);
            let are_words = || list.iter().all(|text| !text.is_empty() && text.parse::<f64>().is_err());
            let keyed = || NAME_KEYS.split(' ').any(|end| plain_key(key).ends_with(end));
            list.len() == width
                && (items.as_deref() == Some(key) || (are_words() && if width == 1 { of_one } else { keyed() }))
        };
        let own = node.attribute(NAME_KEYS).filter(|names| names.len() == width);
        own.map(<[String]>::to_vec).or_else(|| self.take_list(node, beside, suits))
    }

    /// From an attribute, or from `Fz_unit`, `units.Fz` or `unit` beside it.
    fn units(&mut self, node: &Node, width: usize, beside: &[Path]) -> Option<Vec<String>> {
        let (name, owners) = node.path.split_last()?;
        let in_struct =
            ["units", "Units", "unit"].iter().find_map(|key| self.lists.get(&child(&child(owners, key), name)));
        let own = node.attribute(UNIT_KEYS).map(<[String]>::to_vec).or(in_struct.cloned());
        let suits = |key: &str, list: &[String]| {
            let for_it = key
                .strip_prefix(name.as_str())
                .is_some_and(|rest| is_among(&rest.trim_start_matches('_').to_lowercase(), UNIT_KEYS));
            let for_all = is_among(&key.to_lowercase(), UNIT_KEYS)
                && !is_time_name(name)
                && list.iter().any(|unit| is_unit(unit));
            [1, width].contains(&list.len()) && (for_it || for_all)
        };
        own.or_else(|| self.take_list(node, beside, suits))
    }

    /// The lists that name no array's columns, and so may be columns themselves.
    pub(super) fn other_lists(&self, within: &[String]) -> Vec<(Heading, Vec<String>)> {
        let is_free = |path: &Path| {
            path.starts_with(within) && !self.used.contains(path) && path.last().is_some_and(|it| it != "axis0")
        };
        let column = |(path, list): (&Path, &Vec<String>)| {
            Some((Heading { header: self.tree.spell(path), ..Heading::new(0, path.last()?, None) }, list.clone()))
        };
        self.lists.iter().filter(|(path, list)| list.len() > 1 && is_free(path)).filter_map(column).collect()
    }
}

impl Store for Columns<'_> {
    fn read(&mut self, wanted: &[usize], most: u64, visit: Visit) -> Result<()> {
        let own: Vec<usize> = wanted.iter().map(|&at| self.columns[at].0).collect();
        self.store.read(&own, most, &mut |at, samples| {
            let Packing { fill, line } = self.columns[wanted[at]].1;
            if let Some(fill) = fill {
                samples.iter_mut().filter(|sample| **sample == fill).for_each(|sample| *sample = f64::NAN);
            }
            if let Some((scale, offset)) = line {
                samples.iter_mut().for_each(|sample| *sample = *sample * scale + offset);
            }
            visit(at, samples)
        })
    }

    fn is_one_recording(&self) -> bool {
        false
    }
}
