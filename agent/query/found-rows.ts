/** Candidates' cells are kept to spare reading them again. All the agent's streams share this much room. */
export class CellBudget {
  constructor(private characters: number) {}

  take(characters: number): boolean {
    if (characters > this.characters) {
      return false;
    }
    this.characters -= characters;
    return true;
  }

  giveBack(characters: number): void {
    this.characters += characters;
  }
}

/** What a string costs beyond its characters. */
const OVERHEAD_PER_ROW = 48;

/** The rows that one step is finding. Their cells are kept for as long as the budget allows. */
export class FoundRows {
  readonly rows: number[] = [];
  cells: string[] | undefined = [];
  private characters = 0;

  constructor(private readonly budget: CellBudget) {}

  add(row: number, cells: string): void {
    this.rows.push(row);
    if (this.cells === undefined) {
      return;
    }
    if (this.budget.take(cells.length + OVERHEAD_PER_ROW)) {
      this.characters += cells.length + OVERHEAD_PER_ROW;
      this.cells.push(cells);
    } else {
      this.forgetCells();
    }
  }

  forgetCells(): void {
    this.budget.giveBack(this.characters);
    this.characters = 0;
    this.cells = undefined;
  }
}
