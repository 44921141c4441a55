//! How a message names an option or a command, whoever reads it.
//!
//! A message marks the name, and each client spells it as its own user would type it:
//!
//! | written | command | file | Python | Rust |
//! |---|---|---|---|---|
//! | `⟨time-unit⟩` | `--time-unit` | `time_unit` in \[read\] | `time_unit=` | `time_unit` |
//! | `⟨method=robust⟩` | `--method robust` | `method = "robust"` | `method="robust"` | `method = robust` |
//! | `⟨window START:END⟩` | `--window START:END` | `window` in \[reduce\] | `window=` | `window` |
//! | `⟨cutfit inspect FILE⟩` | `cutfit inspect FILE` | `cutfit inspect FILE` | `cutfit.inspect` | `cutfit::inspect` |
//!
//! What follows `=` is a value in every spelling; what follows a space only the command line shows. `⟨see-review⟩` is a
//! sentence that points to the review page, except on that page.

/// Whose words a message uses for the options that it names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// Flags of the `cutfit` command, such as `--time-unit`.
    Command,
    /// Keys of a study or a job file, such as `time_unit` in `[read]`.
    File,
    /// Keywords of the Python package, such as `time_unit=`.
    Python,
    /// Fields of this crate's options, such as `time_unit`.
    Rust,
    /// The page of `cutfit review`, where a window and an idle are dragged. All else is as in a file.
    Page,
}

impl Spelling {
    /// The text with each marked name spelt out. Anything else between the marks is a user's text, and stays.
    pub(crate) fn spell(self, marked: &str) -> String {
        let mut pieces = marked.split('⟨');
        let mut text = pieces.next().unwrap_or_default().to_string();
        for piece in pieces {
            match piece.split_once('⟩').and_then(|(mark, rest)| Some((self.mark(mark)?, rest))) {
                Some((spelt, rest)) => text.extend([&spelt, rest]),
                None => text.extend(["⟨", piece]),
            }
        }
        text
    }

    fn mark(self, mark: &str) -> Option<String> {
        let (name, rest) = mark.split_at(mark.find([' ', '=']).unwrap_or(mark.len()));
        // No option is as short as the mean of a symbol, such as ⟨f⟩ or ⟨ap⟩, but for `by` and `to`.
        let is_name = name.len() > 2 || ["by", "to"].contains(&name);
        if !is_name || !name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-') {
            return None;
        }
        Some(match (name, rest.strip_prefix('=')) {
            ("cutfit", _) => self.command(rest.trim()),
            ("see-review", _) if self == Self::Page => String::new(),
            ("see-review", _) => format!(" Look at the log in {}.", self.command("review")),
            ("window" | "idle", Some(stretches)) => self.stretches(name, stretches),
            _ => self.option(name, rest),
        })
    }

    /// `1:2,3:4`, of one log. The keys of a study would set them for every log. An empty idle is none.
    fn stretches(self, name: &str, stretches: &str) -> String {
        let pairs = format!("({})", stretches.replace(',', "), (").replace(':', ", "));
        let literal = if name == "idle" { format!("[{pairs}]") } else { pairs };
        match self {
            Self::File if stretches.is_empty() => Self::Command.option("no-idle", ""),
            _ if stretches.is_empty() => self.option("no-idle", ""),
            Self::File if name == "window" => format!("`cutfit reduce --window {stretches}`"),
            Self::Command | Self::File => format!("`--{name} {stretches}`"),
            Self::Python | Self::Rust => format!("`{name}={literal}`"),
            Self::Page => format!("a new {name} of {}", stretches.replace(',', " and ").replace(':', "–")),
        }
    }

    fn command(self, line: &str) -> String {
        let name = line.split(' ').next().unwrap_or_default();
        match self {
            Self::Command | Self::File | Self::Page => format!("`cutfit {line}`"),
            // The page is the command's alone.
            _ if name == "review" => format!("`cutfit {line}`"),
            Self::Python => format!("`cutfit.{name}`"),
            Self::Rust => format!("`cutfit::{name}`"),
        }
    }

    fn option(self, name: &str, rest: &str) -> String {
        let letter = [("response", "y"), ("factors", "x")].into_iter().find(|(long, _)| *long == name).map(|it| it.1);
        let (key, value) = (name.replace('-', "_"), rest.strip_prefix('='));
        let literal = value.map(|it| if it.parse::<f64>().is_ok() { it.to_string() } else { format!("{it:?}") });
        match self {
            Self::Command => {
                let flag = letter.map_or(format!("--{name}"), |letter| format!("-{letter}"));
                format!("`{flag}{}`", value.map_or(rest.into(), |value| format!(" {value}")))
            }
            Self::Page if ["window", "idle"].contains(&name) => format!("a new {name}"),
            Self::Page if name == "no-idle" => "no idle".into(),
            Self::File | Self::Page => {
                format!("`{key}{}`{}", literal.map_or(String::new(), |it| format!(" = {it}")), table(name))
            }
            Self::Python => format!("`{}={}`", letter.unwrap_or(&key), literal.unwrap_or_default()),
            Self::Rust => {
                let field = if name == "where" { "conditions" } else { &key };
                format!("`{field}{}`", value.map_or(String::new(), |it| format!(" = {it}")))
            }
        }
    }
}

/// Where a study keeps the options that are not beside what they concern.
fn table(option: &str) -> &'static str {
    match option {
        "encoding" | "separator" | "decimal" | "skip" | "header" | "names" | "missing" | "sheet" | "within" => {
            " in [read] or [read_runs]"
        }
        "time" | "time-unit" | "rate" | "tdms-group" => " in [read]",
        "channels" | "window" | "idle" | "no-idle" | "tooth-period" | "cuts" => " in [reduce]",
        "kind" | "unit" | "scale" | "offset" | "points" | "thermocouple" | "cold-junction" | "emf-table" => {
            " in [reduce.channel.NAME]"
        }
        "tool" | "wear" => " in [life]",
        _ => "",
    }
}

#[cfg(test)]
mod tests {
    use super::Spelling::*;

    #[test]
    fn each_client_has_its_own_spelling() {
        let all = |marked| [Command, File, Python, Rust].map(|spelling| spelling.spell(marked));
        assert_eq!(all("⟨time-unit⟩"), ["`--time-unit`", "`time_unit` in [read]", "`time_unit=`", "`time_unit`"]);
        assert_eq!(all("⟨response=M⟩"), ["`-y M`", "`response = \"M\"`", "`y=\"M\"`", "`response = M`"]);
        assert_eq!(all("⟨level=0.9⟩"), ["`--level 0.9`", "`level = 0.9`", "`level=0.9`", "`level = 0.9`"]);
        let idle = ["`--idle 0:1,6:7`", "`--idle 0:1,6:7`", "`idle=[(0, 1), (6, 7)]`", "`idle=[(0, 1), (6, 7)]`"];
        assert_eq!(all("⟨idle=0:1,6:7⟩"), idle);
        assert_eq!(all("a ⟨fix v=0⟩."), ["a `--fix v=0`.", "a `fix`.", "a `fix=`.", "a `fix`."]);
        assert_eq!(all("⟨cutfit plan X⟩"), ["`cutfit plan X`", "`cutfit plan X`", "`cutfit.plan`", "`cutfit::plan`"]);
    }

    #[test]
    fn a_users_own_brackets_stay() {
        assert_eq!(Command.spell("⟨Fz⟩, ⟨f⟩, ⟨⟩ and ⟨ need ⟨by⟩ ⟩"), "⟨Fz⟩, ⟨f⟩, ⟨⟩ and ⟨ need `--by` ⟩");
    }
}
