"""Pass a component's news to the page's scripts."""

from dash import Input, Output, clientside_callback

_MAIN = "import(`${document.documentElement.dataset.prefix}/assets/job/main.mjs`)"


def tell(call: str, source: str, prop: str = "value") -> None:
    """When the prop changes, make this call on assets/job/main.mjs, with the prop as `value`."""
    clientside_callback(
        f"(value) => {{ {_MAIN}.then((page) => page.{call}); }}",
        Input(source, prop),
        prevent_initial_call=True,
    )


# The scripts open the page by themselves, once they are loaded.
# Dash makes a first call only for a callback that has an output on the new page.
clientside_callback(
    f"() => {_MAIN}.then(() => true)",
    Output("job-opened", "data"),
    Input("job-setup", "data"),
)
