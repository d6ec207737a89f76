import '@vscode/codicons/dist/codicon.css';
import './panel.css';
import './details.css';
import './grid/grid.css';
import { listen } from './host';
import { Workbench } from './workbench';

const workbench = new Workbench(document.body);
listen((message) => ('state' in message ? workbench.update(message.state) : workbench.act(message.action)));
