import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand, useCommands } from '../state/commands.ts';
import { showKeys } from './keys.ts';

interface Props {
  readonly id: string;
  readonly icon: LucideIcon;
  readonly isDisabled?: boolean;
}

export function CommandButton({ id, icon: Icon, isDisabled }: Props): ReactNode {
  const command = useCommands(({ commands }) => commands.get(id));
  const keys = showKeys(command?.keys?.[0]);
  return (
    <button
      type="button"
      className="icon-button"
      aria-label={command?.title}
      title={keys ? `${command?.title} (${keys})` : command?.title}
      disabled={isDisabled}
      onClick={() => runCommand(id)}
    >
      <Icon />
    </button>
  );
}
