pub(super) fn decide(
    _: &super::Context,
    _: &knotary_notation::Expr,
    _: u32,
    _: &[(String, knotary_notation::Expr)],
) -> Result<crate::Decision, String> {
    Err("no error analysis".into())
}
