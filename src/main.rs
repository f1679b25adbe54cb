//! The `sparesheet` program.

fn main() -> std::process::ExitCode {
    sparesheet::run_command_line(std::env::args_os())
}
