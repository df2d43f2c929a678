import type { InspectionState } from '../../core/inspection/commands.ts';
import { roisWithLimits } from '../../core/inspection/recipe.ts';
import type { Roi, RoiSet } from '../../core/rois/rois.ts';
import type { PreparedRecipe } from '../inspection/prepared-recipe.ts';
import type { Inspected, Onlooker } from '../inspection/station.ts';
import type { Engine } from './engine.ts';
import { Shown } from './shown.ts';

/**
 * Shows the prepared recipe's source and ROIs, and then each frame that a job inspects, with the depth
 * that the job computed. The user may look at something else meanwhile; the jobs go on.
 */
export class JobView implements Onlooker {
  readonly #engine: Engine;
  readonly #onChange: () => void;
  #prepared: PreparedRecipe | null = null;
  /** With the limits of the last job, which its start parameters may have changed. */
  #rois: Roi[] = [];
  #last: Inspected | null = null;
  /** They outlast the preparation, so that a Halt does not cost them. */
  #edits: { recipeId: string; set: RoiSet } | null = null;

  constructor(engine: Engine, onChange: () => void) {
    this.#engine = engine;
    this.#onChange = onChange;
  }

  get state(): Pick<InspectionState, 'prepared' | 'showsJob' | 'showsLive' | 'editedRecipe'> {
    const { recipe, supply } = this.#prepared ?? {};
    const showsJob = this.#engine.rois.isBorrowed;
    return {
      prepared: recipe
        ? {
            id: recipe.id,
            description: recipe.description,
            keepFailed: recipe.keepFailed,
            cameraId: supply?.camera?.id ?? null,
          }
        : null,
      showsJob,
      showsLive: this.#engine.isLive,
      editedRecipe: (showsJob && this.#edits?.recipeId) || null,
    };
  }

  async prepared(prepared: PreparedRecipe): Promise<void> {
    if (this.#edits?.recipeId !== prepared.recipe.id) this.#edits = null;
    this.#prepared = prepared;
    this.#rois = roisWithLimits(prepared.recipe);
    // A recording of another camera goes on, and stays on screen.
    if (this.#engine.recorder.isIdle)
      await this.show().catch((error: unknown) => this.#engine.store.report(error));
  }

  inspected(inspected: Inspected): void {
    this.#last = inspected;
    const changed =
      inspected.rois !== this.#rois &&
      JSON.stringify(inspected.rois) !== JSON.stringify(this.#rois);
    this.#rois = inspected.rois;
    if (!this.#engine.rois.isBorrowed) return;
    if (changed && !this.#edits) this.#lendRois();
    this.#showLast();
  }

  released(): void {
    this.#prepared = this.#last = null;
    this.#engine.resumeLive();
    if (!this.#edits) this.#engine.rois.giveBack();
    this.#onChange();
  }

  async show(): Promise<void> {
    const prepared = this.#prepared;
    if (!prepared) return;
    await this.#engine.openForJob(prepared.supply.source.info.request);
    if (prepared !== this.#prepared) return;
    this.#lendRois();
    await this.#engine.stage.setDepthSettings(prepared.settings);
    this.#showLast();
  }

  showLive(): void {
    this.#engine.resumeLive();
    this.#onChange();
  }

  /** Whether that recipe is prepared, on that file. */
  isOf(recipeId: string, path: string): boolean {
    const recipe = this.#prepared?.recipe;
    return recipe?.id === recipeId && recipe.source.path === path;
  }

  /** After they were saved, too. */
  dropEdits(): void {
    this.#edits = null;
    if (!this.#engine.rois.isBorrowed) return;
    if (this.#prepared) this.#lendRois();
    else this.#engine.rois.giveBack();
  }

  #lendRois(): void {
    if (!this.#prepared) return;
    const { id: recipeId, pipeline } = this.#prepared.recipe;
    const own = { rois: this.#rois, limitProcessing: pipeline.limitProcessing };
    this.#engine.rois.borrow(this.#edits?.set ?? own, (set) => {
      this.#edits = JSON.stringify(set) === JSON.stringify(own) ? null : { recipeId, set };
      this.#onChange();
    });
  }

  #showLast(): void {
    if (!this.#last || !this.#prepared || !this.#engine.rois.isBorrowed) return;
    const { raw, computed, result } = this.#last;
    const { settings, supply } = this.#prepared;
    const label = { index: result.frame, frameId: raw.info.frameId, seconds: null };
    const shown = new Shown(supply.source, raw, label);
    shown.inspected = true;
    shown.computed = computed && { ...computed, settings, ms: result.processingMs };
    this.#engine.showInspected(shown);
  }
}
