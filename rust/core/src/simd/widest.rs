//! Plain loops that gain from 512-bit registers. Floats are safe in them, since Rust neither fuses
//! nor reorders their arithmetic.

/// As `vectorised`, with a third version for AVX-512.
macro_rules! vectorised_512 {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident($($argument:ident: $type:ty),* $(,)?) $(-> $output:ty)?
        $body:block
    ) => {
        $(#[$attribute])*
        $visibility fn $name($($argument: $type),*) $(-> $output)? {
            #[inline(always)]
            fn body($($argument: $type),*) $(-> $output)? $body

            #[cfg(target_arch = "x86_64")]
            if $crate::simd::avx512_enabled() {
                #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,bmi1,bmi2,popcnt")]
                fn widest($($argument: $type),*) $(-> $output)? {
                    body($($argument),*)
                }
                // SAFETY: `avx512_enabled` has found every feature that `widest` is compiled for.
                return unsafe { widest($($argument),*) };
            }
            $crate::simd::vectorised! {
                fn narrower($($argument: $type),*) $(-> $output)? { body($($argument),*) }
            }
            narrower($($argument),*)
        }
    };
}
pub(crate) use vectorised_512;
