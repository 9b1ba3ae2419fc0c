// Which groups the page shows: communities or roles, at a level or in a number that was asked for.

/**
 * `get` asks the job's routes. In the answer, `asked` is the query for these groups, and
 * `numbering` the part of it that decides what a group's or a patch's number means.
 */
export async function shownGroups(get, view, { active, version }) {
  const { leading, reason, levels: all, sides } = await get("groupings");
  const offered = Object.keys(all).filter((kind) => all[kind].length);
  const grouping =
    [view.grouping, leading, ...offered].find((kind) => offered.includes(kind)) ?? "communities";
  const levels = all[grouping];
  const groups = levels.length ? view.groups : null;
  const counted = groups && (await get(grouping, { grouping, groups, members: 0, limit: 1 }));
  // Levels come and go while a fit runs.
  const wanted = counted?.level ?? view.level ?? levels.find((level) => level.default)?.level;
  const level = Math.min(wanted ?? 0, levels.length) || null;
  const exact = Boolean(groups) && !active && !levels.some((at) => at.n_communities === groups);
  const numbering = exact ? { grouping, groups } : { grouping };
  return {
    grouping,
    offered,
    reason,
    levels,
    level,
    exact,
    shown: (exact ? (await get("levels", numbering)).items : levels)[level - 1],
    note: counted?.note,
    sides,
    numbering,
    asked: { ...numbering, ...(!exact && { level }), ...(active && { version }) },
  };
}
