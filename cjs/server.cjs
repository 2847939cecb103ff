module.exports = require('../dist/src/server/index.js');
