//! Shields our arithmetic from a host thread that flushes denormals or rounds another way.

/// Runs `work` with IEEE's default rounding, denormals kept and exceptions masked, and then restores the caller's mode.
pub(crate) fn with_ieee_floats<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    let _restore = x86::Mode::enter();
    work()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::asm;

    const DEFAULT: u32 = 0x1f80;
    const STATUS_FLAGS: u32 = 0x3f;

    /// The caller's MXCSR.
    pub(super) struct Mode(u32);

    impl Mode {
        pub(super) fn enter() -> Option<Self> {
            let mut caller = 0_u32;
            // SAFETY: this only stores the register to a local.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut caller, options(nostack, preserves_flags)) };
            (caller & !STATUS_FLAGS != DEFAULT).then(|| {
                set(DEFAULT);
                Self(caller)
            })
        }
    }

    impl Drop for Mode {
        fn drop(&mut self) {
            set(self.0);
        }
    }

    pub(super) fn set(mode: u32) {
        // SAFETY: the mode is the one that Rust assumes, or the one that the thread came in with.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use std::hint::black_box;

    #[test]
    fn denormals_are_kept_inside_and_the_mode_is_restored() {
        let half_of_least_normal = || black_box(black_box(f32::MIN_POSITIVE) * black_box(0.5)).to_bits();
        super::x86::set(0x9fc0);
        let inside = super::with_ieee_floats(half_of_least_normal);
        let outside = half_of_least_normal();
        super::x86::set(0x1f80);
        assert_eq!((inside, outside), (0x0040_0000, 0));
    }
}
