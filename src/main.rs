//! The `sparesheet` program.

// It saves a fifth of the time, for more memory. It is in C, and only on Linux does Rust always have that compiler.
#[cfg(all(target_os = "linux", target_env = "gnu", feature = "mimalloc"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    sparesheet::run_command_line(std::env::args_os())
}
