# shellcheck shell=bash
# Provides a compiler for the TM4C1294: rustup's, or else Debian's, which builds `core` from source.
# Provides the emulator too.

FIRMWARE_TARGET=thumbv7em-none-eabihf

# firmware_cargo ARGUMENT...: runs Cargo in firmware/board.
firmware_cargo() (
    cd "$ROOT/firmware/board" || exit
    # Flags meant for the host would displace the linker script.
    unset RUSTFLAGS CARGO_ENCODED_RUSTFLAGS CARGO_TARGET_DIR
    if [[ ! -d $(rustc --print sysroot)/lib/rustlib/$FIRMWARE_TARGET ]]; then
        if has_debian_rust || ! timeout 120 rustup target add "$FIRMWARE_TARGET" &>/dev/null; then
            has_debian_rust || apt_install rustc-web cargo-web rust-web-src rust-web-clippy binutils-arm-none-eabi ||
                die "no compiler for the firmware. With rustup, run 'rustup target add $FIRMWARE_TARGET'."
            # Cargo looks in its own home for clippy first, unless that is later on the path.
            export PATH=/usr/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin RUSTC_BOOTSTRAP=1
            export CARGO_UNSTABLE_BUILD_STD=core,alloc CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=arm-none-eabi-ld
        fi
    fi
    cargo "$@"
)

has_debian_rust() {
    [[ -x /usr/bin/cargo-clippy && -d /usr/lib/rustlib/src/rust/library ]] && have arm-none-eabi-ld
}

# Builds and links the image, as out/firmware.elf and out/firmware.bin.
build_firmware() {
    need_rust
    have arm-none-eabi-objcopy || apt_install binutils-arm-none-eabi
    firmware_cargo build --locked --release
    mkdir -p "$ROOT/out"
    cp "$ROOT/firmware/board/target/$FIRMWARE_TARGET/release/firmware" "$ROOT/out/firmware.elf"
    arm-none-eabi-objcopy -O binary "$ROOT/out/firmware.elf" "$ROOT/out/firmware.bin"
    arm-none-eabi-size "$ROOT/out/firmware.elf"
}

install_emulator() { make_venv "$1" "$ROOT/scripts/lib/emulator.txt"; }

# with_emulator COMMAND...: runs it with Unicorn, and tests/firmware/emulator, on Python's path.
with_emulator() {
    install_once emulator "$(<"$ROOT/scripts/lib/emulator.txt")" install_emulator
    local packages=("$DEPS"/emulator/lib/python3*/site-packages)
    PYTHONPATH=${PYTHONPATH:+$PYTHONPATH:}$ROOT/tests/firmware:${packages[0]} "$@"
}
