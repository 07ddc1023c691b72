"""The local page of `jointlab serve`."""
