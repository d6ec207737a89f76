import type { CsvImport, ImportPreview } from '../../../server/src/protocol/import';
import type { ConnectionFacts, ImportRequests } from '../../src/tables/messages';
import { counted } from '../../src/wording';
import { element, fill, icon, iconButton, linkButton } from '../results/dom';
import type { Grid } from '../results/grid/grid';
import { Latest } from '../results/host';
import { Banner, connectionBadge, textButton } from '../table/banner';
import { askerOf } from '../table/host';
import { FieldsTable } from './fields-table';
import { labelled, OptionsForm } from './options-form';
import { sampleGrid } from './sample-grid';

const ask = askerOf<ImportRequests>();

export async function startImportPage(parent: HTMLElement): Promise<void> {
  const [{ file, asked }, connection] = await Promise.all([ask('state', {}), ask('connection', {})]);
  await new ImportPage(parent, file, asked, connection).preview();
}

/** Each choice gives a new preview, and only a preview without problems can be imported. */
class ImportPage {
  readonly #banner = new Banner();
  readonly #remarks = element('div.remarks');
  readonly #area = element('div.grid-area');
  readonly #footer = element('footer');
  readonly #import = textButton('Import', () => this.#load(), 'primary');
  readonly #controls = element('div.controls');
  readonly #options: OptionsForm;
  readonly #fields: FieldsTable;
  readonly #previewing = new Latest();
  #grid?: Grid;
  /** The preview of the choices as they are now. */
  #ready?: ImportPreview;

  constructor(
    parent: HTMLElement,
    file: string,
    private readonly asked: CsvImport,
    private readonly connection: ConnectionFacts,
  ) {
    this.#options = new OptionsForm(asked.options, () => void this.preview());
    this.#fields = new FieldsTable(asked, () => void this.preview());
    const subject = element('span.subject', {}, element('b', {}, file), connectionBadge(connection));
    const again = iconButton('refresh', 'Read the file again', () => this.#controls.inert || this.preview());
    this.#options.element.prepend(...this.#destination());
    const main = element('main', {}, this.#fields.element, element('div.stage', {}, this.#area));
    fill(this.#controls, this.#options.element, this.#remarks, main);
    const toolbar = element('div.toolbar', {}, subject, again, element('span.group.end', {}, this.#import));
    parent.append(toolbar, this.#banner.element, this.#controls, this.#footer);
  }

  async preview(): Promise<void> {
    const signal = this.#previewing.start();
    this.#offer(undefined);
    this.#banner.show('loading', 'Checking the file…');
    try {
      if (!this.asked.create && !this.asked.table.name) throw new Error('Choose the table to import into.');
      const preview = await ask('preview', this.asked, signal);
      if (signal.aborted) return;
      this.#banner.clear();
      this.#show(preview);
    } catch (error) {
      if (signal.aborted) return;
      this.#banner.fail(error as Error);
      this.#show(undefined);
    }
  }

  #destination(): HTMLElement[] {
    const { asked } = this;
    const into = element('select', {}, new Option('A new table'), new Option('An existing table'));
    const name = element('input.table-name', { type: 'text', value: asked.table.name, spellcheck: false });
    const tables = element('datalist', { id: 'tables' });
    let names: string[] = [];
    const suggest = (): void => {
      const typed = name.value.toLowerCase();
      const offered = asked.create ? [] : names.filter((each) => each.toLowerCase().includes(typed));
      fill(tables, ...offered.slice(0, 200).map((each) => new Option(each)));
    };
    ask('tables', {}).then((listed) => (names = listed), this.#banner.fail);
    name.setAttribute('list', tables.id);
    name.onfocus = name.oninput = suggest;
    into.selectedIndex = asked.create ? 0 : 1;
    into.onchange = name.onchange = ({ target }) => {
      asked.create = into.selectedIndex === 0;
      const typed = name.value.trim();
      const listed = names.includes(typed)
        ? typed
        : names.find((each) => each.toLowerCase() === typed.toLowerCase());
      asked.table.name = (!asked.create && listed) || typed;
      if (target === into || !asked.create) asked.choices = {};
      void this.preview();
    };
    return [labelled('Into', into), labelled('Table', name), tables];
  }

  #show(preview: ImportPreview | undefined): void {
    this.#grid?.destroy();
    this.#grid = undefined;
    this.#fields.element.hidden = !preview;
    const remark = (kind: string) => (text: string) =>
      element('p', { role: kind === 'error' ? 'alert' : 'status' }, icon(kind), ' ', text);
    fill(
      this.#remarks,
      ...(preview?.problems ?? []).map(remark('error')),
      ...(preview?.notes ?? []).map(remark('info')),
    );
    fill(this.#footer);
    if (!preview) return;
    const { rows, sample, problems } = preview;
    this.#options.show(preview.options);
    this.#fields.show(preview);
    if (preview.fields.length > 0) this.#grid = sampleGrid(this.#area, preview);
    fill(
      this.#footer,
      `${counted(rows, 'row')} checked${rows > sample.length ? `. The first ${sample.length} are shown` : ''}.`,
    );
    this.#offer(problems.length === 0 ? preview : undefined);
  }

  #offer(preview: ImportPreview | undefined): void {
    this.#ready = preview;
    this.#import.disabled = !preview;
    const rows = preview ? ` ${counted(preview.rows, 'Row')}` : '';
    this.#import.textContent = `Import${rows}${this.connection.manual ? '' : ' and Commit'}`;
  }

  /** Once rows may have been loaded, it takes a new preview to load them again. */
  async #load(): Promise<void> {
    const preview = this.#ready;
    if (!preview) return;
    const browse = linkButton('Browse Table', () => ask('browse', preview.table));
    this.#offer(undefined);
    this.#controls.inert = true;
    this.#banner.show('loading', 'Importing…');
    try {
      const result = await ask('import', { ...this.asked, stamp: preview.stamp, rows: preview.rows });
      if (!result || result.fate === 'rolled-back') this.#offer(preview);
      if (!result) return this.#banner.clear();
      if ('message' in result) return this.#banner.fail(result);
      const rows = `${counted(result.count, 'row')} into ${preview.table.name}`;
      if (result.fate === 'committed') return this.#banner.show('check', `Imported ${rows}.`, browse);
      await this.#banner.awaitTransaction(`Loaded ${rows}`);
      this.#banner.show('check', 'The transaction has ended.', browse);
    } catch (error) {
      this.#banner.fail(error as Error);
    } finally {
      this.#controls.inert = false;
    }
  }
}
