import { type ReactNode, useEffect, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { isAllowed } from '../../core/inspection/actions.ts';
import { Check, Panel } from '../controls/fields.tsx';
import { send, useEngine } from '../engine/client.ts';
import { submit } from './job-actions.ts';
import { SaveRecipeDialog } from './SaveRecipeDialog.tsx';
import { changeSettings } from './StationSettings.tsx';

const listRecipes = (): void => send('listRecipes', {});

export function RecipePanel(): ReactNode {
  const recipes = useEngine((engine) => engine.inspection.recipes);
  const hasSource = useEngine((engine) => engine.source !== null);
  const { state, pending, preparedId, defaultRecipe, editedRecipe } = useEngine(
    useShallow(
      ({ inspection: { state, pending, prepared, defaultRecipe, shownRecipe, isEdited } }) => ({
        ...{ state, pending, defaultRecipe },
        editedRecipe: isEdited ? shownRecipe : null,
        preparedId: prepared?.id,
      }),
    ),
  );
  // A choice lasts until another recipe is prepared, which a controller may do too.
  const [choice, setChoice] = useState({ id: preparedId, against: preparedId });
  if (preparedId !== choice.against)
    setChoice({ id: preparedId ?? choice.id, against: preparedId });
  const [saving, setSaving] = useState(false);
  useEffect(listRecipes, [preparedId]);
  const chosen = recipes.find(({ id }) => id === (choice.id ?? defaultRecipe)) ?? recipes.at(0);
  return (
    <Panel title="Recipe">
      <div className="recipe-choice">
        <select
          aria-label="Recipe"
          value={chosen?.id ?? ''}
          onFocus={listRecipes}
          onChange={({ target }) => setChoice({ ...choice, id: target.value })}
        >
          {recipes.map(({ id, problem }) => (
            <option key={id} value={id}>
              {problem ? `${id} (not usable)` : id}
            </option>
          ))}
        </select>
        <button
          className={state === 'Initialized' ? 'primary' : undefined}
          disabled={!chosen || pending !== null || !isAllowed('PrepareRecipe', state)}
          onClick={() => chosen && submit({ name: 'PrepareRecipe', recipeId: chosen.id })}
        >
          Prepare
        </button>
        <button
          disabled={!isAllowed('UnprepareRecipe', state)}
          onClick={() => submit({ name: 'UnprepareRecipe' })}
        >
          Unprepare
        </button>
      </div>
      {chosen?.problem && <p data-verdict="fail">{chosen.problem.message}</p>}
      {chosen?.description && <p className="muted">{chosen.description}</p>}
      {editedRecipe !== null && (
        <p data-verdict="not-measurable">
          The ROIs on screen differ from those of {editedRecipe}. Jobs use them once they are saved.{' '}
          <button onClick={() => send('discardRecipeEdits', {})}>Discard changes</button>
        </p>
      )}
      <div className="button-row spread">
        <button disabled={!hasSource} onClick={() => setSaving(true)}>
          Save as recipe…
        </button>
        {chosen && (
          <Check
            label="Prepare it at the start"
            checked={chosen.id === defaultRecipe}
            onChange={(on) => changeSettings({ defaultRecipe: on ? chosen.id : null })}
          />
        )}
      </div>
      {saving && (
        <SaveRecipeDialog
          onSaved={(id) => setChoice((before) => ({ ...before, id }))}
          onClose={() => setSaving(false)}
        />
      )}
    </Panel>
  );
}
