fn main() -> std::process::ExitCode {
    iwftest::main()
}
