//! What a `use` item imports.

use syn::{Attribute, Ident, Item, ItemUse, UseTree};

/// One name or glob of a `use` item.
pub(crate) struct Import<'a> {
    pub(crate) name: Option<&'a Ident>,
    pub(crate) path: Vec<&'a Ident>,
    pub(crate) is_rooted: bool,
    pub(crate) attributes: &'a [Attribute],
}

pub(crate) fn imports(item: &ItemUse) -> Vec<Import<'_>> {
    let (mut found, mut open) = (Vec::new(), vec![(Vec::new(), &item.tree)]);
    while let Some((mut path, tree)) = open.pop() {
        let (own, name) = match tree {
            UseTree::Path(next) => {
                path.push(&next.ident);
                open.push((path, &next.tree));
                continue;
            }
            UseTree::Group(group) => {
                open.extend(group.items.iter().map(|tree| (path.clone(), tree)));
                continue;
            }
            UseTree::Glob(_) => (None, None),
            UseTree::Name(name) if name.ident == "self" => (None, path.last().copied()),
            UseTree::Name(name) => (Some(&name.ident), Some(&name.ident)),
            UseTree::Rename(renamed) => {
                (Some(&renamed.ident).filter(|own| *own != "self"), Some(&renamed.rename))
            }
        };
        path.extend(own);
        found.push(Import {
            name,
            path,
            is_rooted: item.leading_colon.is_some(),
            attributes: &item.attrs,
        });
    }
    found
}

pub(crate) fn has_glob(item: &Item) -> bool {
    matches!(item, Item::Use(item) if imports(item).iter().any(|import| import.name.is_none()))
}
