//! One case file, several cases.

use std::rc::Rc;

use super::{
    fields::{Fields, some_items, text},
    scope::text_node,
};
use crate::suite::yaml::{Node, Problem, Value};

const MOST_VARIANTS: usize = 1000;
const LARGEST_MATRIX: usize = 250_000;

#[derive(Clone, Default)]
pub(super) struct Variant {
    /// Appended to the case's ID, such as `/manual/owner`.
    pub suffix: String,
    /// Shared, since a row is in many variants.
    pub params: Vec<Rc<(String, Node)>>,
}

pub(super) fn variants(matrix: Option<&Node>) -> Result<Vec<Variant>, Problem> {
    let mut variants = vec![Variant::default()];
    let Some(matrix) = matrix else { return Ok(variants) };
    for (axis, node) in Fields::unchecked(matrix)?.all() {
        let rows = rows(&axis.name, node)?;
        if variants.len() * rows.len() > MOST_VARIANTS {
            return Err(Problem::new(&axis.at, format!("the matrix has more than {MOST_VARIANTS} combinations")));
        }
        let size = |all: &[Variant]| all.iter().map(|one| one.suffix.len() + one.params.len()).sum::<usize>();
        if size(&variants) * rows.len() + size(&rows) * variants.len() > LARGEST_MATRIX {
            let cause =
                format!("the combinations have more than {LARGEST_MATRIX} parameters and letters of IDs in all");
            return Err(Problem::new(&axis.at, cause));
        }
        let joined = |left: &Variant, right: &Variant| Variant {
            suffix: format!("{}{}", left.suffix, right.suffix),
            params: [left.params.clone(), right.params.clone()].concat(),
        };
        variants = variants.iter().flat_map(|left| rows.iter().map(|right| joined(left, right))).collect();
    }
    Ok(variants)
}

fn rows(axis: &str, node: &Node) -> Result<Vec<Variant>, Problem> {
    let row = |name: &Node| {
        Ok(Variant { suffix: format!("/{}", text(name)?), params: vec![(axis.to_owned(), name.clone()).into()] })
    };
    match &node.value {
        Value::Map(named) if named.is_empty() => Err(Problem::new(&node.at, format!("`{axis}` has no rows"))),
        Value::Map(named) => named
            .iter()
            .map(|(name, params)| {
                let mut variant = row(&text_node(&name.at, name.name.clone()))?;
                if !matches!(params.value, Value::Null) {
                    let params = Fields::unchecked(params)?.all();
                    variant.params.extend(params.iter().map(|(key, value)| (key.name.clone(), value.clone()).into()));
                }
                Ok(variant)
            })
            .collect(),
        _ => some_items(node)?.iter().map(row).collect(),
    }
}
