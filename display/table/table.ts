export interface TableColumn {
  readonly name: string;
  readonly type: string;
  readonly numeric: boolean;
}

/** How many rows of a frame a cell shows at once. */
export const SHOWN_ROWS = 20;
export const SHOWN_CHARACTERS = 60;

/** The first rows of a frame, ready to show. */
export interface Table {
  readonly columns: readonly TableColumn[];
  /** Each value as its frame prints it, or null. */
  readonly rows: readonly (readonly (string | null)[])[];
  readonly totalRows: number;
  /** Whether the frame goes on past `totalRows`, uncounted. */
  readonly hasMore?: boolean;
}
