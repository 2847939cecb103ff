# What a fresh clone promises.
npm test
npm start
