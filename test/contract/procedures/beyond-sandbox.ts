/** The cases that only a live server can run, and why. */
export const beyondSandbox = {
  'MESSAGE with a destination': 'the sandbox has no WITH DESTINATION',
  'database events': 'the sandbox has no database events',
  'a date for a number': 'the sandbox refuses this conversion with an error of its own',
  nvarchar: 'Ingres 10.1 cuts this text one character shorter than the sandbox does',
  'timestamps with a zone': 'the sandbox reads no time zone',
  'a table procedure in FROM': 'the sandbox refuses this call of a table procedure',
  'variables in date functions': 'the sandbox takes no variable for a unit',
  'a variable in OFFSET': 'the sandbox takes no variable for a count of rows',
};
