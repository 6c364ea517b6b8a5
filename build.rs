fn main() {
    // These folders are built into the binary, and cargo cannot see that by itself.
    println!("cargo::rerun-if-changed=testcases");
    println!("cargo::rerun-if-changed=fixtures");
}
