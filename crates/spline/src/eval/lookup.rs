//! Finding a point's interval in constant time.

/// A table of equal buckets over the knots, each with the first interval that it meets.
///
/// Most buckets hold at most one knot, which one comparison settles. A crowded bucket is searched
/// by bisection. Knots that spread over many orders of magnitude get buckets that are equal in the
/// logarithm, if that crowds them less.
#[derive(Clone, Debug)]
pub(crate) struct Lookup {
    scale: Scale,
    /// For each bucket, and for one past the last, the number of inner knots in earlier buckets.
    first: Vec<u32>,
}

/// A map from x to a bucket that never decreases, rounding included.
#[derive(Clone, Copy, Debug)]
struct Scale {
    logarithmic: bool,
    origin: f64,
    density: f64,
    last: f64,
}

impl Scale {
    fn new(knots: &[f64], buckets: usize, logarithmic: bool) -> Self {
        let mut scale = Self {
            logarithmic,
            origin: 0.0,
            density: 0.0,
            last: (buckets - 1) as f64,
        };
        // A first knot at 0 would stretch a logarithmic scale over 300 empty decades.
        scale.origin = scale.key(knots[usize::from(logarithmic)]);
        scale.density =
            (buckets as f64 / (scale.key(knots[knots.len() - 1]) - scale.origin)).min(f64::MAX);
        scale
    }

    /// The bits of a positive `f64` are nearly a logarithm.
    #[inline(always)]
    fn key(&self, x: f64) -> f64 {
        if self.logarithmic {
            x.to_bits() as i64 as f64
        } else {
            x * 0.5
        }
    }

    #[inline(always)]
    fn bucket(&self, x: f64) -> usize {
        let place = (self.key(x) - self.origin) * self.density;
        let place = if place > 0.0 { place } else { 0.0 };
        let place = if place < self.last { place } else { self.last };
        // Adding 2^52 leaves the nearest whole number in the low bits.
        (place + 4_503_599_627_370_496.0).to_bits() as u32 as usize
    }
}

impl Lookup {
    pub fn new(knots: &[f64]) -> Self {
        let buckets = (8 * knots.len()).min(1 << 15).max(2 * knots.len());
        let inner = &knots[1..knots.len() - 1];
        let stride = inner.len() / 1024 + 1;
        let crowding = |scale: &Scale| {
            inner
                .windows(2)
                .step_by(stride)
                .filter(|k| scale.bucket(k[0]) == scale.bucket(k[1]))
                .count()
        };
        let mut scale = Scale::new(knots, buckets, false);
        if knots[0] >= 0.0 && crowding(&scale) * stride > inner.len() / 4 {
            scale = std::cmp::min_by_key(scale, Scale::new(knots, buckets, true), crowding);
        }
        let mut first = vec![0; buckets + 1];
        for (count, knot) in (1..).zip(inner) {
            first[scale.bucket(*knot) + 1] = count;
        }
        let mut most = 0;
        for count in &mut first {
            most = most.max(*count);
            *count = most;
        }
        Self { scale, first }
    }

    /// For each point some interval: one that holds it, unless it is outside or its bucket is crowded.
    #[inline(always)]
    pub fn guess<const N: usize>(&self, knots: &[f64], points: &[f64; N]) -> [usize; N] {
        let mut found = [0; N];
        for (slot, x) in found.iter_mut().zip(points) {
            *slot = self.scale.bucket(*x);
        }
        let inner = &knots[1..knots.len() - 1];
        for (slot, x) in found.iter_mut().zip(points) {
            let i = self.first[*slot] as usize;
            *slot = i + usize::from(inner.get(i).is_some_and(|knot| x > knot));
        }
        found
    }

    /// An interval that holds `x`, which must lie within the knots.
    pub fn interval(&self, knots: &[f64], x: f64) -> usize {
        let bucket = self.scale.bucket(x);
        let (first, last) = (self.first[bucket] as usize, self.first[bucket + 1] as usize);
        first + knots[first + 1..last + 1].partition_point(|knot| *knot < x)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_point_lands_in_an_interval_that_holds_it() {
        let decades: Vec<f64> = [0.0]
            .into_iter()
            .chain((-300..300).map(|k| 10f64.powi(k)))
            .collect();
        let clustered: Vec<f64> = (0..500)
            .map(|k| f64::from(k) * 1e-9 - 1.0)
            .chain([7.0])
            .collect();
        assert!(Lookup::new(&decades).scale.logarithmic);
        for knots in [
            decades,
            clustered,
            vec![-1e308, 0.0, 1e308],
            vec![0.0, 1e-307],
        ] {
            let lookup = Lookup::new(&knots);
            for pair in knots.windows(2) {
                for x in [
                    pair[0],
                    pair[0].next_up(),
                    pair[0].midpoint(pair[1]),
                    pair[1].next_down(),
                    pair[1],
                ] {
                    let i = lookup.interval(&knots, x);
                    assert!(knots[i] <= x && x <= knots[i + 1], "{x} in {i}");
                }
            }
        }
    }
}
