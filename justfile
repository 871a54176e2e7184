# Conveniences. Each is a plain command, and nothing needs `just`.

# Check the five papers
check *ARGS:
    cargo run --release -- check {{ARGS}}

# Run the tests
test *ARGS:
    cargo test {{ARGS}}

# Check the formatting, and run clippy
lint:
    cargo fmt --all --check
    cargo clippy --all-targets -- -D warnings

# Do all that CI does
ci:
    bash .ci/run

# Write docs/errata.md again
errata:
    cargo run -p knotary-reproductions --example errata > docs/errata.md

# Time knotary beside its peers
bench:
    bash bench/run
