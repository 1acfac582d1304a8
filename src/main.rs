fn main() -> std::process::ExitCode {
    voxscope::cli::main(std::env::args_os().collect())
}
