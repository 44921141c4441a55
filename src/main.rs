//! The `cutfit` command.

fn main() -> std::process::ExitCode {
    cutfit::command_line()
}
