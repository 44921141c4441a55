//! Markdown, for pages whose text is all cutfit's own.

pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let head = format!("| {} |\n|{}\n", header.join(" | "), "---|".repeat(header.len()));
    rows.into_iter().fold(head, |text, row| format!("{text}| {} |\n", row.join(" | ")))
}
