//! Long integers on GMP.

use rug::{Complete, Integer, integer::Order};

pub(super) type Big = Integer;

pub(super) fn to_i64(a: &Big) -> Option<i64> {
    a.to_i64()
}

pub(super) fn bits(a: &Big) -> u64 {
    a.significant_bits().into()
}

pub(super) fn is_negative(a: &Big) -> bool {
    a.is_negative()
}

pub(super) fn add(a: &Big, b: &Big) -> Big {
    (a + b).complete()
}

pub(super) fn sub(a: &Big, b: &Big) -> Big {
    (a - b).complete()
}

pub(super) fn mul(a: &Big, b: &Big) -> Big {
    (a * b).complete()
}

pub(super) fn mul_small(a: &Big, b: i64) -> Big {
    (a * b).complete()
}

pub(super) fn div_rem(a: &Big, b: &Big) -> (Big, Big) {
    a.div_rem_ref(b).complete()
}

pub(super) fn root(a: &Big, n: u32) -> Big {
    a.root_ref(n).complete()
}

pub(super) fn words(a: &Big) -> Vec<u64> {
    a.to_digits(Order::Lsf)
}

pub(super) fn gcd(a: &Big, b: &Big) -> Big {
    a.gcd_ref(b).complete()
}
