//! x86-64: the floating-point mode of a thread, and the assembly that other files need.

use std::arch::asm;

/// The mnemonic of an unconditional jump to a symbol.
macro_rules! jump {
    () => {
        "jmp"
    };
}
pub(super) use jump;

/// MXCSR as Rust assumes it.
const IEEE: u32 = 0x1f80;
const STATUS_FLAGS: u32 = 0x3f;

/// Runs `work` with IEEE's default rounding, denormals kept and exceptions masked, and then restores the caller's mode.
///
/// A host's thread may flush denormals, or round another way.
pub(crate) fn with_ieee_floats<T>(work: impl FnOnce() -> T) -> T {
    let caller = mode();
    if caller & !STATUS_FLAGS == IEEE {
        return work();
    }
    let _restore = Restore(caller);
    set_mode(IEEE);
    work()
}

struct Restore(u32);

impl Drop for Restore {
    fn drop(&mut self) {
        set_mode(self.0);
    }
}

fn mode() -> u32 {
    let mut mode = 0_u32;
    // SAFETY: this only stores the register to a local.
    unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
    mode
}

fn set_mode(mode: u32) {
    // SAFETY: the mode is the one that Rust assumes, or the one that the thread came in with.
    unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn denormals_are_kept_inside_and_the_mode_is_restored() {
        let half_of_least_normal = || black_box(black_box(f32::MIN_POSITIVE) * black_box(0.5)).to_bits();
        set_mode(0x9fc0);
        let inside = with_ieee_floats(half_of_least_normal);
        let outside = half_of_least_normal();
        set_mode(IEEE);
        assert_eq!((inside, outside), (0x0040_0000, 0));
    }
}
