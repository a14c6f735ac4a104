const HIDDEN = '[hidden]';

/** Names that hold a secret for certain. */
const SECRET_NAME =
  /secret|passw|passphrase|pwd|token|credential|cookie|bearer|authorization|connection.?string|(access|account|api|encryption|private|subscription)[._-]?key|(?<![a-z])(sas|sig|auth)(?![a-z])/i;
/** Names that may. SQL can read `${key}` or `${author}`, but a listing of all settings hides them. */
const SUSPECT_NAME = /\bpass\b|key|sas|auth|sig|header|env\./i;
/** In these URLs what comes before the `@` is a container. */
const CONTAINER = /^(wasbs?|abfss?):\/\/[a-z\d$-]+@$/i;

const mayBeSecret = (name: string): boolean => SECRET_NAME.test(name) || SUSPECT_NAME.test(name);

/** Text without a URL's user, what follows `Bearer`, or the value of a `name=…` that `isHidden` picks. */
function withoutCredentials(text: string, isHidden: (name: string) => boolean): string {
  return text
    .replace(/[a-z][a-z\d+.-]{0,30}:\/\/\S*@/gi, (start) =>
      CONTAINER.test(start) ? start : `${start.slice(0, start.indexOf('//') + 2)}${HIDDEN}@`,
    )
    .replace(/\b(Bearer +\S+|Basic +[\w+/]{12,}=*)/gi, (whole) => `${whole.split(' ')[0]} ${HIDDEN}`)
    .replace(
      /(?<![\w.-])([\w.-]+)(["']? *[=:] *)(?!\/\/)("[^"]*"|'[^']*'|\{[^}]*\}|[^\s;&,]+)/g,
      (_, name: string, sign: string, value: string) =>
        name + sign + (isHidden(name) ? HIDDEN : withoutCredentials(value, isHidden)),
    );
}

/** Text without what may be a secret: credentials, a URL's parameters, or a long random word. */
export function withoutSecrets(text: string): string {
  return withoutCredentials(text, mayBeSecret)
    .replace(/(:\/\/[^\s?;#]*[?;#])\S+/g, `$1${HIDDEN}`)
    .replace(/\b(Basic) +\S+/gi, `$1 ${HIDDEN}`)
    .replace(/[\w+/]{40,}=+|[\w+]{32,}/g, HIDDEN);
}

/** A setting's value, as a listing of all settings may show it. */
export function shownValue(key: string, value: string): string {
  const isSparkSql = key.startsWith('spark.sql.') && !key.startsWith('spark.sql.catalog.');
  return (isSparkSql ? SECRET_NAME.test(key) : mayBeSecret(key)) ? HIDDEN : withoutSecrets(value);
}

/** Whether a setting's value must stay out of every output, even one that asks for it by name. */
export function isSecret(key: string, value: string): boolean {
  return SECRET_NAME.test(key) || withoutCredentials(value, (name) => SECRET_NAME.test(name)) !== value;
}
