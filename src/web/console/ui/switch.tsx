interface Props {
  label: string;
  /** Whether the label is only for those who cannot see what the switch stands beside. */
  bare?: boolean;
  checked: boolean;
  disabled?: boolean;
  describedBy?: string;
  onChange(checked: boolean): void;
}

export function Switch({ label, bare, checked, disabled, describedBy, onChange }: Props) {
  return (
    <label class="switch">
      <input
        type="checkbox"
        role="switch"
        aria-checked={checked}
        aria-describedby={describedBy}
        checked={checked}
        disabled={disabled}
        onChange={(event) => onChange(event.currentTarget.checked)}
      />
      <span class={bare ? "unseen" : undefined}>{label}</span>
    </label>
  );
}
