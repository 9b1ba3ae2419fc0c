// The part of Dash's browser API that the modules use.

interface DashClientside {
  set_props(id: string | object, props: object): void;
  no_update: object;
  callback_context: {
    triggered_id?: string;
    inputs_list: { id: Record<string, string>; value?: string }[][];
  };
  /** A page's clientside callbacks, under the page's name. */
  [namespace: string]: object;
}

interface Window {
  dash_component_api: { getLayout(id: string): { props: { data: never } } };
  dash_clientside?: DashClientside;
  dashMantineFunctions?: object;
}
