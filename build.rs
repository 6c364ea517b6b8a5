fn main() {
    // These folders are built into the binary, and cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=testcases");
    println!("cargo::rerun-if-changed=fixtures");
    // Cases run on the main thread, which has 8 MiB of stack on Linux and macOS, and only one on Windows.
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        let is_msvc = std::env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|tools| tools == "msvc");
        println!("cargo::rustc-link-arg-bins={}{}", if is_msvc { "/STACK:" } else { "-Wl,--stack," }, 8 << 20);
    }
}
