/** SQL for the `Actor` whose id is in this column. It is null if the column is. */
export function actorSql(column: string): string {
  return `(SELECT json_build_object('id', u.id, 'username', u.username, 'name', u.name)
    FROM coordinator.users AS u WHERE u.id = ${column})`;
}
