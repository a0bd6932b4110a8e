//! `#[derive(Lattice)]`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DeriveInput, Error, Expr, Result, parse_quote};

use crate::input::{Field, Variant, has_flag, library, options, variants};

/// The arms of a `match (self, other)`, for two values of different variants.
#[derive(Default)]
struct Across {
    merge: TokenStream,
    leq: TokenStream,
}

pub fn derive(input: &DeriveInput) -> Result<TokenStream> {
    let library = library()?;
    let variants = variants(input)?;
    let fields = Vec::from_iter(variants.iter().flat_map(|variant| &variant.fields));

    let mut generics = input.generics.clone();
    let bounds = &mut generics.make_where_clause().predicates;
    if !input.generics.params.is_empty() {
        bounds.push(parse_quote!(Self: ::core::clone::Clone + ::core::default::Default));
    }
    for Field { ty, .. } in fields.iter().filter(|field| field.is_generic(&input.generics)) {
        bounds.push(parse_quote!(#ty: #library::__macro::Lattice));
    }
    let name = &input.ident;
    let (parameters, arguments, bounds) = generics.split_for_impl();
    let implement = |implemented: TokenStream, items: TokenStream| {
        quote! {
            #[automatically_derived]
            impl #parameters #library::#implemented for #name #arguments #bounds { #items }
        }
    };

    let mut impls = Vec::new();
    let mut across = Across::default();
    if let Data::Enum(_) = input.data {
        across = across_variants(input, &variants)?;
    } else {
        if has_flag(&input.attrs, "lattice", "union")? {
            impls.push(implement(quote!(__macro::Split), split(&fields)));
        }
        for field in &fields {
            if let Some(items) = holds_shape(field, &library)? {
                impls.push(implement(quote!(HoldsShape), items));
            }
        }
    }
    impls.push(implement(quote!(__macro::Lattice), lattice(&variants, &fields, &across)));
    let proxies = fields.iter().map(|field| proxy(field, &library));
    Ok(quote!(const _: () = { #(#proxies)* #(#impls)* };))
}

fn across_variants(input: &DeriveInput, variants: &[Variant]) -> Result<Across> {
    let error = |message| Err(Error::new(input.ident.span(), message));
    let is_bottom = |variant: &Variant| {
        variant.attributes.iter().any(|attribute| attribute.path().is_ident("default"))
    };
    let Some(bottom) = variants.iter().position(is_bottom) else {
        return error(
            "a lattice needs a bottom: derive `Default`, and mark that variant `#[default]`",
        );
    };
    let mut top = None;
    for variant in variants {
        if has_flag(variant.attributes, "lattice", "top")? {
            if !variant.fields.is_empty() || is_bottom(variant) || top.is_some() {
                let message =
                    "the top must be one variant that has no fields and is not the default";
                return Err(Error::new(variant.name.span(), message));
            }
            top = Some(&variant.path);
        }
        for field in &variant.fields {
            options(field.attributes, "lattice", |option| {
                Err(option.error("the field of an enum takes no options"))
            })?;
        }
    }
    let is_chain = has_flag(&input.attrs, "lattice", "chain")?;
    match top {
        Some(_) if is_chain => error("the top of a chain is its last variant, and takes no mark"),
        None if is_chain && bottom != 0 => {
            error("a chain must start with its `#[default]` variant")
        }
        Some(top) => Ok(flat(&variants[bottom].path, top)),
        None if is_chain => Ok(chain(Vec::from_iter(variants))),
        // With at most one variant beside bottom, there is just one order.
        None if variants.len() <= 2 => {
            let mut ordered = Vec::from_iter(variants);
            ordered.swap(0, bottom);
            Ok(chain(ordered))
        }
        None => error(
            "say how different variants join: mark one `#[lattice(top)]`, \
             or mark the enum `#[lattice(chain)]` if each covers those before it",
        ),
    }
}

fn flat(bottom: &TokenStream, top: &TokenStream) -> Across {
    Across {
        merge: quote! {
            (_, #bottom {}) | (#top {}, _) => false,
            (#bottom {}, _) => {
                ::core::clone::Clone::clone_from(self, __other);
                true
            }
            _ => {
                *self = #top {};
                true
            }
        },
        leq: quote! {
            (#bottom {}, _) | (_, #top {}) => true,
            _ => false,
        },
    }
}

fn chain(ascending: Vec<&Variant>) -> Across {
    let mut across = Across::default();
    // The first arm that matches has found the lower of the two values.
    for Variant { path, .. } in &ascending[..ascending.len() - 1] {
        across.merge.extend(quote! {
            (_, #path { .. }) => false,
            (#path { .. }, _) => {
                ::core::clone::Clone::clone_from(self, __other);
                true
            }
        });
        across.leq.extend(quote! {
            (_, #path { .. }) => false,
            (#path { .. }, _) => true,
        });
    }
    across
}

/// An arm for two values of each variant, which folds a method's results on their fields.
fn pairwise(variants: &[Variant], method: &str, unit: bool, operator: &TokenStream) -> TokenStream {
    TokenStream::from_iter(variants.iter().map(|variant| {
        let left = variant.pattern(|field| &field.ours);
        let right = variant.pattern(|field| &field.theirs);
        let calls = variant.fields.iter().map(|field| {
            let (method, Field { ours, theirs, .. }) = (field.item(method), field);
            quote!(#operator #method(#ours, #theirs))
        });
        quote!((#left, #right) => #unit #(#calls)*,)
    }))
}

fn lattice(variants: &[Variant], fields: &[&Field], across: &Across) -> TokenStream {
    let heights = fields.iter().map(|field| field.item("__FINITE_HEIGHT"));
    let joins = pairwise(variants, "__join", false, &quote!(|));
    let widenings = pairwise(variants, "__widen", false, &quote!(|));
    let comparisons = pairwise(variants, "__leq", true, &quote!(&&));
    let needs = variants.iter().map(|variant| {
        let pattern = variant.pattern(|field| &field.ours);
        let methods = variant.fields.iter().map(|field| field.item("__needs_widening"));
        let ours = variant.fields.iter().map(|field| &field.ours);
        quote!(#pattern => false #(|| #methods(#ours))*,)
    });
    let coarsenings = variants.iter().map(coarsened);
    let Across { merge, leq } = across;
    quote! {
        const FINITE_HEIGHT: bool = true #(&& #heights)*;

        #[inline]
        fn join(&mut self, __other: &Self) -> bool {
            match (&mut *self, __other) { #joins #merge }
        }

        #[inline]
        fn widen(&mut self, __other: &Self) -> bool {
            match (&mut *self, __other) { #widenings #merge }
        }

        #[inline]
        fn leq(&self, __other: &Self) -> bool {
            match (self, __other) { #comparisons #leq }
        }

        #[inline]
        fn needs_widening(&self) -> bool {
            match self { #(#needs)* }
        }

        fn coarsened(&self) -> ::core::option::Option<Self> {
            match self { #(#coarsenings)* }
        }
    }
}

fn coarsened(variant: &Variant) -> TokenStream {
    let Variant { path, fields, .. } = variant;
    let pattern = variant.pattern(|field| &field.ours);
    let methods = fields.iter().map(|field| field.item("__coarsened"));
    let members = fields.iter().map(|field| &field.member);
    let ours = Vec::from_iter(fields.iter().map(|field| &field.ours));
    let coarse = Vec::from_iter(fields.iter().map(|field| &field.theirs));
    quote! {
        #pattern => {
            #(let #coarse = #methods(#ours);)*
            (false #(|| #coarse.is_some())*).then(|| #path {
                #(#members: #coarse.unwrap_or_else(|| ::core::clone::Clone::clone(#ours))),*
            })
        }
    }
}

fn split(fields: &[&Field]) -> TokenStream {
    let members = Vec::from_iter(fields.iter().map(|field| &field.member));
    let joins = fields.iter().map(|field| field.item("__join"));
    let kinds = (0u32..).take(fields.len());
    let bits = fields.iter().zip(0..u64::BITS).map(|(field, kind)| {
        let (leq, member) = (field.item("__leq"), &field.member);
        quote!(u64::from(!#leq(&self.#member, &::core::default::Default::default())) << #kind)
    });
    quote! {
        fn split(&self, __visit: &mut dyn ::core::ops::FnMut(u32, Self)) {
            #(
                let mut __part = <Self as ::core::default::Default>::default();
                if #joins(&mut __part.#members, &self.#members) {
                    __visit(#kinds, __part);
                }
            )*
        }

        #[inline]
        fn kinds(&self) -> u64 {
            0 #(| #bits)*
        }
    }
}

/// The items of `HoldsShape`, if the field is marked as the shape.
fn holds_shape(field: &Field, library: &TokenStream) -> Result<Option<TokenStream>> {
    let (mut is_shape, mut limit) = (false, None);
    options(field.attributes, "lattice", |option| {
        if option.path.is_ident("shape") {
            is_shape = true;
        } else if is_shape && option.path.is_ident("key_limit") {
            let value: Expr = option.value()?.parse()?;
            limit = Some(quote!(const KEY_LIMIT: usize = #value;));
        } else {
            return Err(option.error("expected `shape`, or `shape, key_limit = ...`"));
        }
        Ok(())
    })?;
    let Field { ty, member, .. } = field;
    let items = quote! {
        type Key = <#ty as #library::__macro::IsShape>::Key;
        #limit

        fn shape(&self) -> &#library::Shape<Self::Key> {
            &self.#member
        }

        fn of_shape(__shape: #library::Shape<Self::Key>) -> Self {
            Self { #member: __shape, ..::core::default::Default::default() }
        }
    };
    Ok(is_shape.then_some(items))
}

fn proxy(field: &Field, library: &TokenStream) -> TokenStream {
    let proxy = &field.proxy;
    let message = format!("{} is not a lattice", field.description);
    quote! {
        #[diagnostic::on_unimplemented(
            message = #message,
            label = "`{Self}` does not implement `Lattice`",
            note = "derive or implement `Lattice` for it, or wrap it in `Flat`, `Set` or `BTreeSet`"
        )]
        trait #proxy: ::core::marker::Sized {
            const __FINITE_HEIGHT: bool;
            fn __join(&mut self, other: &Self) -> bool;
            fn __widen(&mut self, other: &Self) -> bool;
            fn __leq(&self, other: &Self) -> bool;
            fn __needs_widening(&self) -> bool;
            fn __coarsened(&self) -> ::core::option::Option<Self>;
        }

        #[diagnostic::do_not_recommend]
        impl<T: #library::__macro::Lattice> #proxy for T {
            const __FINITE_HEIGHT: bool = T::FINITE_HEIGHT;

            #[inline(always)]
            fn __join(&mut self, other: &Self) -> bool {
                T::join(self, other)
            }

            #[inline(always)]
            fn __widen(&mut self, other: &Self) -> bool {
                T::widen(self, other)
            }

            #[inline(always)]
            fn __leq(&self, other: &Self) -> bool {
                T::leq(self, other)
            }

            #[inline(always)]
            fn __needs_widening(&self) -> bool {
                T::needs_widening(self)
            }

            #[inline(always)]
            fn __coarsened(&self) -> ::core::option::Option<Self> {
                T::coarsened(self)
            }
        }
    }
}
