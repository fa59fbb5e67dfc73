//! The `margindesk` program. The map of its modules is at the top of `lib.rs`.

/// It asks for huge pages: with small ones, page faults are a quarter of the work of loading a large house.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    margindesk::main()
}
