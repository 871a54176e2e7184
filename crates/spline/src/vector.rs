//! Loops that are compiled once for each set of vector instructions.

/// Work whose `run` is inlined, with all that it calls, into a function for each instruction set.
pub(crate) trait Vectorised: Sized {
    type Output;

    fn run(self) -> Self::Output;

    /// Runs it with the widest instructions that the processor has.
    fn dispatch(self) -> Self::Output {
        #[cfg(feature = "simd")]
        return pulp::Arch::new().dispatch(Widest(self));
        #[cfg(not(feature = "simd"))]
        self.run()
    }
}

#[cfg(feature = "simd")]
struct Widest<V>(V);

#[cfg(feature = "simd")]
impl<V: Vectorised> pulp::WithSimd for Widest<V> {
    type Output = V::Output;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> V::Output {
        self.0.run()
    }
}
