//! What a MATLAB or HDF5 file holds, with the numbers of its arrays left in the file.

use indexmap::IndexMap;

use crate::input::ReadOptions;
use crate::input::limits::{self, ARRAY_TEXT_BYTES, ARRAYS, COLUMNS};
use crate::{Error, Result, words};

/// No real file nests deeper, and one that refers to itself must end.
pub(super) const DEEPEST: usize = 32;

pub(super) enum Content {
    Group,
    /// `width` columns of `length` numbers, which the store knows as `first` and those after it.
    Numbers {
        first: usize,
        width: usize,
        length: u64,
    },
    /// Texts, or one number as text.
    Texts(Vec<String>),
    Unreadable,
}

pub(super) struct Node {
    /// An element of an array of structs or of cells is `runs(3)` or `runs{3}`.
    pub(super) path: Vec<String>,
    pub(super) content: Content,
    pub(super) attributes: Vec<(String, Vec<String>)>,
}

pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// What joins the parts of a path.
    joint: &'static str,
    /// The columns and the bytes of text so far.
    columns: usize,
    text: usize,
}

/// The length and the width of an array that is a vector or a matrix, and whether its samples run along the
/// first of the two dimensions. They run along the longer.
pub(super) fn shape_of(dimensions: &[u64]) -> Option<(u64, usize, bool)> {
    let (length, width, first) = match Vec::from_iter(dimensions.iter().copied().filter(|&size| size != 1))[..] {
        [] => (1, 1, true),
        [length] => (length, 1, true),
        [first, second] => (first.max(second), first.min(second), first >= second),
        _ => return None,
    };
    (width <= COLUMNS as u64).then_some((length, width as usize, first))
}

/// The path of one element, from 1, of an array of structs or of cells.
pub(super) fn element(path: &[String], [open, close]: [char; 2], number: u64) -> Vec<String> {
    let mut path = path.to_vec();
    path.last_mut().into_iter().for_each(|last| *last = format!("{last}{open}{number}{close}"));
    path
}

pub(super) fn child(path: &[String], name: &str) -> Vec<String> {
    path.iter().cloned().chain([name.to_string()]).collect()
}

pub(super) fn is_same_path(one: &str, other: &str) -> bool {
    one.trim_start_matches('/').split(['.', '/']).eq(other.trim_start_matches('/').split(['.', '/']))
}

impl Tree {
    pub(super) fn new(joint: &'static str) -> Self {
        Self { nodes: Vec::new(), joint, columns: 0, text: 0 }
    }

    /// The content of a vector or a matrix whose columns come next in the store.
    pub(super) fn numbers(&mut self, length: u64, width: usize) -> Content {
        self.columns += width;
        Content::Numbers { first: self.columns - width, width, length }
    }

    pub(super) fn add(
        &mut self,
        path: Vec<String>,
        content: Content,
        attributes: Vec<(String, Vec<String>)>,
    ) -> Result<()> {
        let own = if let Content::Texts(texts) = &content { &texts[..] } else { &[] };
        let texts = own.iter().chain(&path).chain(attributes.iter().flat_map(|(_, values)| values));
        self.text += texts.map(|text| text.len() + size_of::<String>()).sum::<usize>();
        self.nodes.push(Node { path, content, attributes });
        if self.nodes.len().max(self.columns) > ARRAYS || self.text > ARRAY_TEXT_BYTES {
            Err(limits::many_arrays())
        } else {
            Ok(())
        }
    }

    pub(super) fn spell(&self, path: &[String]) -> String {
        path.join(self.joint)
    }

    /// The path that the options confine reading to; empty for the whole file.
    pub(super) fn within(&self, options: &ReadOptions) -> Result<Vec<String>> {
        let Some(typed) = &options.within else { return Ok(Vec::new()) };
        let holders =
            self.nodes.iter().filter(|node| matches!(node.content, Content::Numbers { .. } | Content::Texts(_)));
        let paths = holders.flat_map(|node| (1..=node.path.len()).map(|length| &node.path[..length]));
        let paths: indexmap::IndexSet<&[String]> = paths.collect();
        let found = paths.iter().find(|path| is_same_path(&self.spell(path), typed));
        found.map(|path| path.to_vec()).ok_or_else(|| {
            let known: Vec<String> = paths.iter().map(|path| self.spell(path)).collect();
            let known: Vec<&str> = known.iter().map(String::as_str).collect();
            Error::new(format!("there is no group or struct `{typed}`"), words::suggest(typed, "paths", &known))
        })
    }

    pub(super) fn unreadable(&self, within: &[String]) -> Vec<String> {
        let nodes = self
            .nodes
            .iter()
            .filter(|node| matches!(node.content, Content::Unreadable) && node.path.starts_with(within));
        nodes.map(|node| self.spell(&node.path)).collect()
    }

    /// Every text and list of texts by its path. Single values in the elements of an array are also one list:
    /// `runs(1).v` and `runs(2).v` are `runs.v`. An element that lacks a value has an empty one.
    pub(super) fn lists(&self) -> IndexMap<Vec<String>, Vec<String>> {
        let mut lists = IndexMap::<Vec<String>, Vec<String>>::new();
        let mut room = ARRAYS;
        for node in &self.nodes {
            let Content::Texts(texts) = &node.content else { continue };
            lists.insert(node.path.clone(), texts.clone());
            let numbered = |(at, part): (usize, &String)| {
                let (name, number) = part.strip_suffix([')', '}'])?.rsplit_once(['(', '{'])?;
                Some((at, name.to_string(), number.parse::<usize>().ok()?.checked_sub(1)?))
            };
            if let ([] | [_], Some((at, name, row))) =
                (&texts[..], node.path.iter().enumerate().rev().find_map(numbered))
            {
                let mut path = node.path.clone();
                path[at] = name;
                let list = lists.entry(path).or_default();
                if let Some(left) = room.checked_sub(row.saturating_add(1).saturating_sub(list.len())) {
                    list.resize(list.len().max(row + 1), String::new());
                    (list[row], room) = (texts.first().cloned().unwrap_or_default(), left);
                }
            }
        }
        lists
    }
}
