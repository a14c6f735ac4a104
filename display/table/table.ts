export interface TableColumn {
  readonly name: string;
  readonly type: string;
  readonly numeric: boolean;
}

/** The first rows of a frame, ready to show. */
export interface Table {
  readonly columns: readonly TableColumn[];
  /** Each value as its frame prints it, or null. */
  readonly rows: readonly (readonly (string | null)[])[];
  /** How many rows the frame has; undefined when it has more than are here and they were not counted. */
  readonly totalRows: number | undefined;
}
