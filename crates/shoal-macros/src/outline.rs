//! The `#[kernel]` attribute.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Error, ImplItemFn};

pub(crate) fn kernel(method: ImplItemFn) -> syn::Result<TokenStream> {
    let ImplItemFn {
        attrs,
        vis,
        sig,
        block,
        ..
    } = method;
    if sig.receiver().is_none() {
        let message = "a kernel takes `self`, whose pack enables the instructions";
        return Err(Error::new(sig.ident.span(), message));
    }
    // The compiler files a function under its module, and compiles modules in parallel; a method
    // would go with all the rest of its type. A pack that escapes makes it align the stack, and so
    // the registers that it spills.
    Ok(quote! {
        #(#attrs)*
        #[inline(always)]
        #vis #sig {
            #[inline(never)]
            fn outlined<P: Pack, R>(zero: P, work: impl FnOnce() -> R) -> R {
                zero.vectorize(work)
            }
            outlined(self.zero, #[inline(always)] move || {
                std::hint::black_box(self.zero.splat(0.0));
                #block
            })
        }
    })
}
