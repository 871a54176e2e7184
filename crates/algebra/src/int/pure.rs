//! Long integers on `num-bigint`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

pub(super) type Big = BigInt;

pub(super) fn to_i64(a: &Big) -> Option<i64> {
    a.to_i64()
}

pub(super) fn bits(a: &Big) -> u64 {
    a.bits()
}

pub(super) fn is_negative(a: &Big) -> bool {
    a.is_negative()
}

pub(super) fn add(a: &Big, b: &Big) -> Big {
    a + b
}

pub(super) fn sub(a: &Big, b: &Big) -> Big {
    a - b
}

pub(super) fn mul(a: &Big, b: &Big) -> Big {
    a * b
}

pub(super) fn mul_small(a: &Big, b: i64) -> Big {
    a * b
}

pub(super) fn div_rem(a: &Big, b: &Big) -> (Big, Big) {
    a.div_rem(b)
}

pub(super) fn root(a: &Big, n: u32) -> Big {
    a.nth_root(n)
}

pub(super) fn words(a: &Big) -> Vec<u64> {
    a.magnitude().to_u64_digits()
}

/// Lehmer's algorithm. `num-bigint`'s own is binary, and many times slower on long numbers.
pub(super) fn gcd(a: &Big, b: &Big) -> Big {
    let (Some(i), Some(j)) = (a.trailing_zeros(), b.trailing_zeros()) else {
        return a.abs() + b.abs();
    };
    // Denominators are often powers of two, which this leaves nothing of.
    odd_gcd(a.abs() >> i, b.abs() >> j) << i.min(j)
}

fn odd_gcd(mut a: Big, mut b: Big) -> Big {
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    while b.bits() > 128 {
        let shift = a.bits() - 62;
        let head = |n: &Big| (n >> shift).to_i64().expect("at most 62 bits");
        let (mut x, mut y) = (head(&a), head(&b));
        let (mut p, mut q, mut r, mut s) = (1, 0, 0, 1);
        while y + r != 0 && y + s != 0 {
            let quotient = (x + p) / (y + r);
            if quotient != (x + q) / (y + s) {
                break;
            }
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 {
            let rest = &a % &b;
            (b, rest)
        } else {
            (&a * p + &b * q, &a * r + &b * s)
        };
    }
    match b.to_u128().expect("at most 128 bits") {
        0 => a,
        small => small.gcd(&(a % b).to_u128().expect("less than b")).into(),
    }
}
