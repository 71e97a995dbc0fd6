"""Every way in: REST, the browser console, the tsr command and the demo."""
